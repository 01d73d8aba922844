import { WSDL_NAMESPACE, WSDL_SOAP_NAMESPACES, XSD_NAMESPACE } from '../../codecs/wsdl.js';
import { declaring, namespace } from '../../codecs/xml/build.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import type { Endpoint } from './endpoints.js';

const wsdl = namespace('wsdl', WSDL_NAMESPACE);
const xs = namespace('xs', XSD_NAMESPACE);
const policy = namespace('wsp', 'http://schemas.xmlsoap.org/ws/2004/09/policy');
const wsaw = namespace('wsaw', 'http://www.w3.org/2006/05/addressing/wsdl');

const callsOf = ({ contract }: Endpoint): Endpoint['contract']['login'][] => [
  contract.login,
  contract.send,
];

function schemaOf(endpoint: Endpoint): XmlElement {
  const text = (name: string): XmlElement =>
    xs.with('element', { minOccurs: '0', name, nillable: 'true', type: 'xs:string' });
  const wrapper = (name: string, children: XmlElement[]): XmlElement =>
    xs.with('element', { name }, xs('complexType', xs('sequence', children)));
  return xs.with(
    'schema',
    { elementFormDefault: 'qualified', targetNamespace: endpoint.namespace },
    callsOf(endpoint).map((call) => [
      wrapper(
        call.element.local,
        call.parameters.map(({ local }) => text(local)),
      ),
      wrapper(`${call.element.local}Response`, [
        call === endpoint.contract.login
          ? text(call.result)
          : xs.with('element', { minOccurs: '0', name: call.result, type: 'xs:boolean' }),
      ]),
    ]),
  );
}

function portTypeOf(endpoint: Endpoint): XmlElement[] {
  const message = (name: string): XmlElement =>
    wsdl.with(
      'message',
      { name },
      wsdl.with('part', { name: 'parameters', element: `tns:${name}` }),
    );
  const direction = (local: string, name: string, action: string): XmlElement =>
    wsdl.with(local, { message: `tns:${name}` }, wsaw.attribute('Action', action));
  const operations = callsOf(endpoint).map(({ element: { local }, action }) =>
    wsdl.with(
      'operation',
      { name: local },
      direction('input', local, action),
      direction('output', `${local}Response`, `${action}Response`),
    ),
  );
  return [
    ...callsOf(endpoint).flatMap(({ element: { local } }) => [
      message(local),
      message(`${local}Response`),
    ]),
    wsdl.with('portType', { name: endpoint.contractName }, operations),
  ];
}

function serviceOf(endpoint: Endpoint, address: string): XmlElement[] {
  const { soapVersion, addressing } = endpoint.contract;
  const soap = namespace('soap', WSDL_SOAP_NAMESPACES[soapVersion]);
  const name = `${addressing ? 'WS' : 'Basic'}HttpBinding_${endpoint.contractName}`;
  const operations = callsOf(endpoint).map(({ element, action }) =>
    wsdl.with(
      'operation',
      { name: element.local },
      soap.with('operation', { soapAction: action, style: 'document' }),
      ['input', 'output'].map((local) => wsdl(local, soap.with('body', { use: 'literal' }))),
    ),
  );
  return [
    wsdl.with(
      'binding',
      { name, type: `tns:${endpoint.contractName}` },
      addressing && policy('Policy', wsaw('UsingAddressing')),
      soap.with('binding', { transport: 'http://schemas.xmlsoap.org/soap/http' }),
      operations,
    ),
    wsdl.with(
      'service',
      { name: 'TPSP112' },
      wsdl.with(
        'port',
        { name, binding: `tns:${name}` },
        soap.with('address', { location: address }),
      ),
    ),
  ];
}

/** What WCF serves for `?wsdl` (which imports its schema), `?xsd=xsd0` and `?singleWsdl`. */
export function metadataOf(endpoint: Endpoint, address: string, query: string): string | undefined {
  const write = (root: XmlElement): string =>
    `${XML_DECLARATION}\n${writeXml(root, { indent: true })}\n`;
  if (/^\?xsd=xsd0$/i.test(query)) return write(schemaOf(endpoint));
  if (!/^\?(single)?wsdl=?$/i.test(query)) return undefined;
  const imported = { schemaLocation: `${address}?xsd=xsd0`, namespace: endpoint.namespace };
  const types = /single/i.test(query)
    ? schemaOf(endpoint)
    : xs.with(
        'schema',
        { targetNamespace: `${endpoint.namespace}Imports` },
        xs.with('import', imported),
      );
  const definitions = wsdl.with(
    'definitions',
    { name: 'TPSP112', targetNamespace: endpoint.namespace },
    wsdl('types', types),
    portTypeOf(endpoint),
    serviceOf(endpoint, address),
  );
  return write(declaring(definitions, namespace('tns', endpoint.namespace), xs, wsaw));
}
