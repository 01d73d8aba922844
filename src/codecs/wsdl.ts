import { InvalidInputError } from '../core/errors.js';
import { error } from '../core/findings.js';
import type { SoapVersion } from './soap.js';
import {
  allElements,
  attribute,
  child,
  childAt,
  childElements,
  childrenNamed,
  findElement,
  namespacesInScope,
  placeOfName,
  type XmlElement,
} from './xml/tree.js';

export const WSDL_NAMESPACE = 'http://schemas.xmlsoap.org/wsdl/';
export const XSD_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';

export const WSDL_SOAP_NAMESPACES: Readonly<Record<SoapVersion, string>> = {
  '1.1': `${WSDL_NAMESPACE}soap/`,
  '1.2': `${WSDL_NAMESPACE}soap12/`,
};

export interface ElementName {
  local: string;
  uri: string;
}

/** The element in the body of a document/literal message, and its children in order. */
export interface Wrapper extends ElementName {
  children: ElementName[];
}

export interface WsdlOperation {
  name: string;
  action: string;
  request?: Wrapper;
  response?: Wrapper;
}

export interface WsdlPort {
  name: string;
  /** The port type's name, which WCF calls the contract. */
  contract: string;
  address: string;
  soapVersion: SoapVersion;
  /** Whether its policy asks for WS-Addressing headers. */
  addressing: boolean;
  /** Whether its policy asks for signed, encrypted or authenticated messages, beyond TLS. */
  messageSecurity: boolean;
  operations: WsdlOperation[];
}

export interface WsdlImport {
  kind: 'definitions' | 'schema';
  namespace: string;
  location: string;
  element: XmlElement;
}

const schemasOf = (root: XmlElement): XmlElement[] =>
  root.local === 'schema' ? [root] : childrenNamed(child(root, 'types'), 'schema', XSD_NAMESPACE);

export const targetNamespaceOf = (element: XmlElement | undefined): string =>
  attribute(element, 'targetNamespace') ?? '';

/** The other files that a WSDL or a schema names. An import without a location names none. */
export function importsOf(root: XmlElement): WsdlImport[] {
  const elements = [
    ...childrenNamed(root, 'import', WSDL_NAMESPACE),
    ...schemasOf(root).flatMap(childElements),
  ];
  return elements.flatMap((element): WsdlImport[] => {
    const location = attribute(element, 'location') ?? attribute(element, 'schemaLocation');
    if (!location) return [];
    const kind = element.uri === WSDL_NAMESPACE ? 'definitions' : 'schema';
    const own = element.local === 'include' ? targetNamespaceOf(element.parent) : '';
    return [{ kind, namespace: attribute(element, 'namespace') ?? own, location, element }];
  });
}

const MESSAGE_SECURITY = /^(A?[Ss]ymmetricBinding|\w*SupportingTokens)$/;

class Description {
  private readonly schemas: XmlElement[];

  constructor(private readonly roots: readonly XmlElement[]) {
    this.schemas = roots.flatMap(schemasOf);
  }

  ports(): WsdlPort[] {
    return this.roots
      .flatMap((root) => childrenNamed(root, 'service', WSDL_NAMESPACE))
      .flatMap((service) => childrenNamed(service, 'port'))
      .flatMap((port) => this.port(port) ?? []);
  }

  private port(port: XmlElement): WsdlPort | undefined {
    const address = child(port, 'address');
    const soapVersion = (['1.1', '1.2'] as const).find(
      (version) => WSDL_SOAP_NAMESPACES[version] === address?.uri,
    );
    if (!soapVersion) return undefined;
    const binding = this.follow(port, 'binding', this.roots, 'binding');
    const portType = this.follow(binding, 'type', this.roots, 'portType');
    const policy = this.policyOf(binding).map(({ local }) => local);
    return {
      name: attribute(port, 'name') ?? '',
      contract: attribute(portType, 'name') ?? '',
      address: attribute(address, 'location') ?? '',
      soapVersion,
      addressing: policy.some((name) => name === 'UsingAddressing' || name === 'Addressing'),
      messageSecurity: policy.some((name) => MESSAGE_SECURITY.test(name)),
      operations: childrenNamed(binding, 'operation').map((bound) =>
        this.operation(bound, portType),
      ),
    };
  }

  /** Every element of the binding and of the policy it refers to. */
  private policyOf(binding: XmlElement): XmlElement[] {
    const id = attribute(child(binding, 'PolicyReference'), 'URI')?.replace(/^#/, '');
    const policies = this.roots
      .flatMap((root) => childrenNamed(root, 'Policy'))
      .filter(({ attributes }) => attributes.some((each) => each.value === id));
    return [binding, ...policies].flatMap((element) => allElements(element));
  }

  private operation(bound: XmlElement, portType: XmlElement): WsdlOperation {
    const name = attribute(bound, 'name') ?? '';
    const declared = childrenNamed(portType, 'operation').find(
      (each) => attribute(each, 'name') === name,
    );
    return {
      name,
      action: attribute(child(bound, 'operation'), 'soapAction') ?? '',
      request: this.wrapper(child(declared, 'input')),
      response: this.wrapper(child(declared, 'output')),
    };
  }

  private wrapper(direction: XmlElement | undefined): Wrapper | undefined {
    const part =
      direction && child(this.follow(direction, 'message', this.roots, 'message'), 'part');
    if (!part || attribute(part, 'element') === undefined) return undefined;
    const element = this.follow(part, 'element', this.schemas, 'element');
    const type =
      child(element, 'complexType') ?? this.find(element, 'type', this.schemas, 'complexType');
    const group =
      childAt(type, 'sequence') ?? childAt(type, 'all') ?? findElement(type, 'sequence');
    const schema = type?.parent === element ? element.parent : type?.parent;
    const children = childrenNamed(group, 'element').map((each): ElementName => {
      const local = attribute(each, 'name');
      if (local === undefined) return nameIn(each, 'ref');
      const form = attribute(each, 'form') ?? attribute(schema, 'elementFormDefault');
      return { local, uri: form === 'qualified' ? targetNamespaceOf(schema) : '' };
    });
    return { ...nameIn(part, 'element'), children };
  }

  private find(
    from: XmlElement,
    reference: string,
    holders: readonly XmlElement[],
    kind: string,
  ): XmlElement | undefined {
    const { local, uri } = nameIn(from, reference);
    return holders
      .filter((holder) => targetNamespaceOf(holder) === uri)
      .flatMap((holder) => childrenNamed(holder, kind))
      .find((each) => attribute(each, 'name') === local);
  }

  private follow(...search: Parameters<Description['find']>): XmlElement {
    const found = this.find(...search);
    if (found) return found;
    const [from, reference, , kind] = search;
    const { local, uri } = nameIn(from, reference);
    const hint = 'save every part that the WSDL imports beside it, or use ?singleWsdl';
    const message = `no part of the WSDL defines the ${kind} ${local} of ${uri || 'no namespace'}`;
    throw new InvalidInputError(
      error('wsdl/unresolved', message, { place: placeOfName(from), hint }),
    );
  }
}

/** The name that an attribute such as `type="tns:Thing"` holds. */
function nameIn(element: XmlElement, reference: string): ElementName {
  const text = attribute(element, reference)?.trim() ?? '';
  const colon = text.indexOf(':');
  const prefix = colon < 0 ? '' : text.slice(0, colon);
  return { local: text.slice(colon + 1), uri: namespacesInScope(element)[prefix] ?? '' };
}

/** The SOAP ports of a WSDL 1.1, given all its parts. Throws an InvalidInputError. */
export function readPorts(parts: readonly XmlElement[]): WsdlPort[] {
  return new Description(parts).ports();
}
