import type { Document } from '../../../codecs/document.js';
import { readPorts, type WsdlPort } from '../../../codecs/wsdl.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import type { ReportRow, ReportSection } from '../../../core/report.js';
import { plural } from '../../../core/words.js';
import type { Examiner } from '../../service.js';
import { readWsdlFile } from './wsdl-parts.js';

function portsIn(document: Document): WsdlPort[] {
  if (document.format === 'xml') return readPorts(readWsdlFile(document.name, document.root));
  const hint = 'a WCF service gives its WSDL at its address plus ?wsdl';
  throw new InvalidInputError(error('wsdl/unresolved', `${document.name} is not XML`, { hint }));
}

function sectionsOf(port: WsdlPort): ReportSection[] {
  const rows: ReportRow[] = [
    ['Address', port.address],
    ['Contract', port.contract],
    ['SOAP', port.soapVersion + (port.addressing ? ', with WS-Addressing' : '')],
    ['Security', port.messageSecurity ? 'in the message, which emsctl does not speak' : undefined],
  ];
  const operations = port.operations.map(({ name, action, request }): ReportSection => ({
    title: `${name}(${request?.children.map(({ local }) => local).join(', ') ?? '?'})`,
    rows: [
      ['Action', action],
      ['Namespace', request?.uri],
    ],
  }));
  return [{ title: `Port ${port.name}`, rows }, ...operations];
}

export const wsdlExaminer: Examiner = {
  validate(document) {
    if (portsIn(document).length > 0) return [];
    const hint = 'give the part that holds the service element';
    return [error('wsdl/unresolved', 'the WSDL has no SOAP port', { hint })];
  },
  inspect(document) {
    const ports = portsIn(document);
    const title = `WSDL with ${plural(ports.length, 'SOAP port')}`;
    return { title, sections: ports.flatMap(sectionsOf), data: { ports } };
  },
};
