import { ANYTHING, type Shape } from '../../../codecs/edxl/shape.js';
import {
  EDXL_NAMESPACE,
  originOf,
  XLINK_NAMESPACE,
  XmlReader,
} from '../../../codecs/edxl/xml-read.js';
import { XmlWriter } from '../../../codecs/edxl/xml-write.js';
import { append, namespace } from '../../../codecs/xml/build.js';
import {
  attribute,
  child,
  childElements,
  placeOfName,
  type XmlElement,
} from '../../../codecs/xml/tree.js';
import { error, hasErrors, type Finding } from '../../../core/findings.js';
import { valueAt, valueMap, type Value, type ValueMap } from '../../../core/value.js';
import { closedObject, ENVELOPE, HEADER } from '../models/built-in.js';
import { checkShape } from '../models/check.js';
import type { Models, UseCase } from '../models/models.js';
import { chooseUseCase, contentOf } from './content.js';
import type { Content, HubMessage } from './message.js';

const edxl = namespace('', EDXL_NAMESPACE);
const xlink = namespace('xlink', XLINK_NAMESPACE);

/** The wrappers around each `message`, which is read afterwards by its own model. */
const CONTENT: Shape = closedObject({
  contentObject: {
    type: 'array',
    items: closedObject({ contentXML: closedObject({ embeddedXMLContent: ANYTHING }) }),
  },
});

const WHOLE_ENVELOPE: Shape = {
  ...ENVELOPE.xml,
  properties: { ...ENVELOPE.xml.properties, content: CONTENT },
};

const shapeOf = ({ shape, namespace: uri }: UseCase): Shape => ({
  ...(shape ?? { type: 'object' }),
  namespace: uri,
});

const asMap = (value: Value): ValueMap =>
  value.type === 'map' ? value : valueMap([], value.place);

/** A reader of its own, because its paths are the short ones that `--set` takes. */
function readMessageElement(element: XmlElement, models: Models, findings: Finding[]): Content {
  const names = childElements(element).map(({ local }) => local);
  const key = chooseUseCase([...new Set(names)], models)?.given;
  const properties = { ...models.header.properties };
  if (key !== undefined) {
    const useCase = models.useCase(key);
    // Without its model, nothing says which namespace a use case has.
    const uri = useCase.shape ? useCase.namespace : (child(element, key)?.uri ?? '');
    Object.defineProperty(properties, key, {
      value: shapeOf({ ...useCase, namespace: uri }),
      enumerable: true,
    });
  }
  // Models 3.4 cut the namespace of the message around an error short.
  const cutShort = key === 'error' && element.uri === 'urn:emergency:';
  const reader = new XmlReader();
  const uri = cutShort ? element.uri : models.namespace;
  const value = reader.read(element, { type: 'object', properties }, uri, '');
  for (const found of reader.findings) findings.push({ ...found, path: found.path || undefined });
  return contentOf(asMap(value), models, findings);
}

function messageElements(envelope: ValueMap, findings: Finding[]): XmlElement[] {
  const content = envelope.entries.get('content');
  const problems = content ? checkShape(content, CONTENT, 'envelope.content', 'xml') : [];
  for (const problem of problems) findings.push(problem);
  const objects = valueAt(content, 'contentObject');
  if (hasErrors(problems) || objects?.type !== 'list') return [];
  return objects.items.flatMap((object) => {
    const embedded = originOf(valueAt(object, 'contentXML.embeddedXMLContent'));
    const [first, second] = childElements(embedded);
    if (first?.local === 'message' && !second) return [first];
    findings.push(
      error('hub/2023-shape', 'embeddedXMLContent must hold one message element', {
        path: 'envelope.content',
        place: embedded && placeOfName(embedded),
        hint: 'put the RC-DE header and the use case together in one <message>',
      }),
    );
    return [];
  });
}

function readEnvelope(root: XmlElement, models: Models, findings: Finding[]): HubMessage {
  const reader = new XmlReader();
  const envelope = asMap(reader.read(root, WHOLE_ENVELOPE, EDXL_NAMESPACE, 'envelope'));
  for (const found of reader.findings) findings.push(found);
  if (attribute(root, 'type', XLINK_NAMESPACE) !== 'extended') {
    const hint = `add xmlns:xlink="${XLINK_NAMESPACE}" xlink:type="extended"`;
    const details = { path: 'envelope', place: placeOfName(root), hint };
    findings.push(error('hub/schema', 'edxlDistribution lacks xlink:type="extended"', details));
  }
  const elements = messageElements(envelope, findings);
  const versioned = models.allowing(elements[0]?.uri ?? '');
  const contents = elements.map((element) => readMessageElement(element, versioned, findings));
  return { format: 'xml', envelope, contents, namespace: versioned.namespace };
}

/** Reads an envelope, a `message` element or a bare use case. */
export function readXmlMessage(root: XmlElement, given: Models, findings: Finding[]): HubMessage {
  if (root.local === 'edxlDistribution') return readEnvelope(root, given, findings);
  const models = given.allowing(root.uri);
  const wrapped: XmlElement =
    root.local === 'message'
      ? root
      : {
          ...root,
          prefix: '',
          local: 'message',
          uri: models.namespace,
          attributes: [],
          children: [root],
        };
  const contents = [readMessageElement(wrapped, models, findings)];
  return { format: 'xml', contents, namespace: models.namespace };
}

function contentElement(content: Content, uri: string, writer: XmlWriter): XmlElement {
  const { header, useCase, body } = content;
  const element = writer.write('message', header, HEADER, uri, 'header');
  if (useCase && body) {
    append(element, writer.write(useCase.key, body, shapeOf(useCase), uri, useCase.key));
  }
  return element;
}

/** The XML form of a message. What XML cannot carry goes in `findings`. */
export function messageToXml(message: HubMessage, findings: Finding[]): XmlElement {
  const writer = new XmlWriter();
  const elements = message.contents.map((each) => contentElement(each, message.namespace, writer));
  let root: XmlElement;
  if (message.envelope) {
    const fields = valueMap(message.envelope.entries);
    fields.entries.delete('content');
    const resource = xlink.attribute('type', 'resource');
    const objects = elements.map((element) =>
      edxl('contentObject', resource, edxl('contentXML', edxl('embeddedXMLContent', element))),
    );
    root = writer.write('edxlDistribution', fields, ENVELOPE.xml, EDXL_NAMESPACE, 'envelope');
    child(root, 'descriptor')?.attributes.push(resource);
    append(root, [xlink.attribute('type', 'extended'), edxl('content', resource, objects)]);
  } else {
    const [only, second] = childElements(elements[0]);
    root = (second ? undefined : only) ?? elements[0] ?? edxl('content');
  }
  for (const found of writer.findings) findings.push(found);
  return root;
}
