import { isDeepStrictEqual } from 'node:util';
import { encodeMsd } from '../../../codecs/msd/encode.js';
import { oddities } from '../../../codecs/msd/meaning.js';
import type { Msd } from '../../../codecs/msd/model.js';
import { decodeText } from '../../../codecs/text.js';
import { parseXml } from '../../../codecs/xml/parse.js';
import { InvalidInputError, UsageError } from '../../../core/errors.js';
import { checkFields, firstErrorPerField } from '../../../core/fields/check.js';
import type { Model } from '../../../core/fields/model.js';
import { normalise } from '../../../core/fields/normalise.js';
import { error, fails, hasErrors, warning, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { textAt, valueAt, type ValueMap } from '../../../core/value.js';
import { listOf, quote } from '../../../core/words.js';
import { readUserFile } from '../../../store/files.js';
import type { BuildInput } from '../../service.js';
import type { CapForm } from '../alert/profile.js';
import { conventionsOf } from '../alert/profile.js';
import { alertToXml, type AlertContent, type CallDetails, type Identity } from '../alert/write.js';
import { DETAIL_FIELDS } from '../model.js';
import { composeMsd } from '../vehicle/compose.js';
import { VEHICLE_FIELDS } from '../vehicle/fields.js';
import type { GatheredCall } from './gather-call.js';
import { messageOf } from './message.js';

const TEST_IDENTITY = { sender: 'TPSP_TEST', tpspCode: 'TST' };

const FORMS: Readonly<Record<string, readonly [form: RegExp, hint: string]>> = {
  incident: [/^[\w.-]{1,40}$/, 'write up to 40 letters, digits, points and hyphens'],
  tpspCode: [/^[0-9A-Z]{3}$/i, 'write the 3 letters or digits that the operator gave you'],
};

const isAboutVehicle = ({ path }: Finding): boolean =>
  VEHICLE_FIELDS.some(({ name }) => name === path);

/** One alert in the making: its checked fields, its MSD, and what was found on the way. */
export class Draft {
  readonly findings: Finding[];
  readonly msd: Msd;
  private readonly msdBytes: Buffer;
  private readonly fields: ValueMap;

  /** `earlier` is the MSD that an update starts from when it brings none. */
  constructor(
    model: Model,
    private readonly input: BuildInput,
    { fields, received, findings }: GatheredCall,
    earlier?: { msd: Msd; bytes?: Buffer },
  ) {
    const normal = normalise(model, fields, input.reading);
    this.fields = normal.value;
    const checked = checkFields(model, normal.value, true);
    this.findings = firstErrorPerField([
      ...findings,
      ...normal.findings,
      ...checked,
      ...this.checkForms(),
    ]);
    // An MSD cannot hold a wrong value even on purpose.
    if (hasErrors(input.validate ? this.findings : this.findings.filter(isAboutVehicle))) {
      throw new InvalidInputError(this.findings);
    }
    const base = received ?? earlier;
    this.msd = composeMsd(this.fields, base?.msd);
    const bytes = encodeMsd(this.msd);
    const unchanged = base !== undefined && isDeepStrictEqual(bytes, encodeMsd(base.msd));
    this.msdBytes = (unchanged && base.bytes) || bytes;
    if (!received) return;
    // The check of the finished alert reports the MSD's odd values; these are about its bytes.
    const odd = oddities(received.msd).map(({ message }) => message);
    this.findings.push(...received.findings.filter(({ message }) => !odd.includes(message)));
    if (unchanged) return;
    const names = VEHICLE_FIELDS.map(({ name }) => name).filter((name) => this.text(name));
    const hint = 'the parameters and the embedded MSD both carry the new value';
    this.warn('ecall/msd-changed', `${listOf(names, 'and')} replaced what the vehicle sent`, hint);
  }

  text(name: string): string | undefined {
    return textAt(this.fields, name);
  }

  warn(code: string, message: string, hint: string): void {
    this.findings.push(warning(code, message, { hint }));
  }

  refuse(code: string, message: string, hint: string, path?: string): void {
    const place = path === undefined ? undefined : valueAt(this.fields, path)?.place;
    this.findings.push(error(code, message, { path, place, hint }));
  }

  /** Outside production, a sender that is plainly a test stands in for one that is not given. */
  identity(name: keyof typeof TEST_IDENTITY, flag: string): string {
    const given = this.text(name);
    if (given !== undefined) return given;
    const profile = this.input.settings.profileName ?? 'NAME';
    const hint = `give ${flag}, or store it: emsctl profile set ${profile} ecall.${name} VALUE`;
    if (this.input.production) throw new UsageError(`production needs your own ${name}`, hint);
    this.warn('ecall/test-identity', `${name} is not given, so it is ${TEST_IDENTITY[name]}`, hint);
    return TEST_IDENTITY[name];
  }

  /**
   * Writes and checks the alert. `identify` is asked again, to take its numbers for good, only
   * when the alert is going to be sent.
   */
  finish(
    content: Pick<AlertContent, 'msgType' | 'effective' | 'references'>,
    identify: (take: boolean) => Identity,
  ): Message {
    const { input, msd, msdBytes } = this;
    const details = Object.fromEntries(DETAIL_FIELDS.map(({ name }) => [name, this.text(name)]));
    const rest = {
      ...(details as unknown as CallDetails),
      ...{ sender: this.identity('sender', '--sender'), sent: input.reading.now },
      ...{ msd, msdBytes, tsd: this.readTsd(), ...content },
    };
    const form = input.settings.text('capForm') as CapForm;
    const write = (identity: Identity): Message => {
      const root = alertToXml({ ...rest, ...identity }, conventionsOf(input.settings), form);
      return messageOf(
        content.msgType === 'Alert' ? 'insert' : 'update',
        root,
        input,
        this.findings,
      );
    };
    const planned = identify(false);
    const message = write(planned);
    if (input.dryRun || (input.validate && fails(message.findings, input.flags.strict === true))) {
      return message;
    }
    const taken = identify(true);
    return isDeepStrictEqual(taken, planned) ? message : write(taken);
  }

  private checkForms(): Finding[] {
    return Object.entries(FORMS).flatMap(([path, [form, hint]]) => {
      const text = this.text(path);
      if (text === undefined || form.test(text)) return [];
      const place = valueAt(this.fields, path)?.place;
      return [error('ecall/schema', `${path} cannot be ${quote(text)}`, { path, place, hint })];
    });
  }

  /** Read only to check it: its bytes travel unchanged. */
  private readTsd(): Buffer | undefined {
    const name = this.input.flags.tsd;
    if (typeof name !== 'string') return undefined;
    const bytes = readUserFile(name, 'the TSD');
    try {
      parseXml({ name, text: decodeText(bytes).text });
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      const asTsd = (found: Finding): Finding => ({
        ...found,
        code: 'ecall/tsd',
        message: `the TSD is not XML: ${found.message}`,
      });
      this.findings.push(...thrown.findings.map(asTsd));
    }
    if (this.text('notes') !== undefined) {
      this.warn('ecall/tsd', 'the notes are not sent: they go in the TSD', 'put them in your own');
    }
    return bytes;
  }
}
