import { itemsOf } from '../../../codecs/cap/paths.js';
import { attemptReading, readMsds, type MsdReading } from '../../../codecs/msd/forms.js';
import { msdFromXml } from '../../../codecs/msd/xml.js';
import { decodeBase64 } from '../../../codecs/text.js';
import { parseXml } from '../../../codecs/xml/parse.js';
import { child, childText, textOf, type XmlElement } from '../../../codecs/xml/tree.js';
import { MSD_RESOURCE, type Parameter } from './profile.js';

/** A Romanian alert in either form, however incomplete. */
export class AlertView {
  readonly info: XmlElement | undefined;
  readonly parameters: XmlElement[];
  readonly resources: XmlElement[];
  private readonly contents = new Map<string, Buffer | undefined>();
  private readonly values = new Map<string, XmlElement | undefined>();

  constructor(readonly root: XmlElement) {
    this.info = child(root, 'info');
    this.parameters = itemsOf(this.info, 'parameter');
    this.resources = itemsOf(this.info, 'resource');
    for (const parameter of this.parameters) {
      const name = childText(parameter, 'valueName') ?? '';
      if (!this.values.has(name)) this.values.set(name, child(parameter, 'value'));
    }
  }

  get identifier(): string {
    return childText(this.root, 'identifier') ?? '';
  }

  /** The two halves of the identifier, when it has that form. */
  get numbering(): { incident: string; number: number } | undefined {
    const [, incident, number] = /^(.+)-(\d{1,9})$/.exec(this.identifier) ?? [];
    return incident === undefined ? undefined : { incident, number: Number(number) };
  }

  /** What scripts and later commands need of an alert that was sent. */
  get identity(): Record<string, unknown> {
    return {
      incident: this.numbering?.incident,
      messageNumber: this.numbering?.number,
      uid: this.value('TPS_ECALL_UID'),
      sid: this.value('TPS_ECALL_SID'),
      status: this.text('status'),
    };
  }

  text(...path: string[]): string | undefined {
    return childText(this.root, ...path);
  }

  valueElement(name: Parameter): XmlElement | undefined {
    return this.values.get(name);
  }

  value(name: Parameter): string | undefined {
    const element = this.values.get(name);
    return element && textOf(element).trim();
  }

  resource(description: string): XmlElement | undefined {
    return this.resources.find((each) => childText(each, 'resourceDesc') === description);
  }

  /** A resource's bytes; undefined when it is absent or not base64. */
  content(description: string): Buffer | undefined {
    if (!this.contents.has(description)) {
      const encoded = childText(this.resource(description), 'derefUri');
      this.contents.set(description, encoded ? decodeBase64(encoded) : undefined);
    }
    return this.contents.get(description);
  }

  embeddedMsd(): MsdReading | undefined {
    const bytes = this.content(MSD_RESOURCE);
    if (!bytes) return undefined;
    const name = 'the MSD resource';
    if (bytes[0] !== 0x3c || bytes[1] === 0) return [...readMsds(name, bytes)][0];
    const read = (): XmlElement => parseXml({ name, text: bytes.toString('utf8') });
    return attemptReading(() => ({ msd: msdFromXml(read()), findings: [] }));
  }
}
