import type { Notes } from '../../../codecs/cap/paths.js';
import { centreOf, parsePoint } from '../../../codecs/cap/shapes.js';
import { formatPoint, timeOf, trackOf, type Point } from '../../../codecs/msd/meaning.js';
import type { Msd } from '../../../codecs/msd/model.js';
import { child, childAt, textOf, type XmlElement } from '../../../codecs/xml/tree.js';
import type { Severity } from '../../../core/findings.js';
import { formatUtc, parseXsDateTime } from '../../../core/time.js';
import { quote } from '../../../core/words.js';
import {
  directionText,
  fuelText,
  MSD_RESOURCE,
  parametersOfMsd,
  statusOf,
  type Conventions,
} from './profile.js';
import type { AlertView } from './read.js';

/** About a metre: enough for a sender that rounds to five decimals. */
const SAME_PLACE_DEGREES = 0.000011;

function samePlace(a: Point | undefined, b: Point | undefined): boolean {
  if (!a || !b) return a === b;
  const apart = Math.max(Math.abs(a.latitude - b.latitude), Math.abs(a.longitude - b.longitude));
  return apart <= SAME_PLACE_DEGREES;
}

/** Takes both spellings of a fuel, any order, any case, and zeros in front of a number. */
function comparable(text: string): string {
  if (/^\d{1,9}$/.test(text)) return String(Number(text));
  return text.split('-').map(fuelText).sort().join('-').toUpperCase();
}

class Comparison {
  constructor(
    private readonly alert: AlertView,
    private readonly msd: Msd,
    private readonly conventions: Conventions,
    private readonly notes: Notes,
  ) {}

  run(): void {
    const { alert, msd } = this;
    const status = child(alert.root, 'status');
    if (status && textOf(status) !== statusOf(msd)) {
      this.differs('error', status, 'status', msd.testCall ? 'a test' : 'a real emergency');
    }
    this.compareParameters();
    this.compareDirection();
    const { position, n1, n2 } = trackOf(msd);
    this.comparePlace('circle', childAt(alert.info, 'area', 'circle'), centreOf, position);
    this.comparePlace('REC_LOC_N1', alert.valueElement('REC_LOC_N1'), parsePoint, n1);
    this.comparePlace('REC_LOC_N2', alert.valueElement('REC_LOC_N2'), parsePoint, n2);
    const area = child(alert.info, 'area');
    if (area && position && !child(area, 'circle')) {
      const hint = `the MSD has a position: write ${formatPoint(position)} 0`;
      this.notes.missing('ecall/msd-mismatch', area, 'circle', hint);
    }
    this.compareTimeAndType();
  }

  private compareParameters(): void {
    const expected = parametersOfMsd(this.msd, this.conventions);
    const names = ['VIN', 'VEH_PASS_NUM', 'VEH_ACTIVATION', 'VEH_PROP_STORAGE'] as const;
    for (const name of [...names, 'VEH_TRUST_POS', 'ECALL_ID', 'OPT_DATA'] as const) {
      const element = this.alert.valueElement(name);
      const [given, wanted] = [this.alert.value(name) ?? '', expected[name] ?? ''];
      if (!element || given === wanted || comparable(given) === comparable(wanted)) continue;
      // The operator's document gives no form for additional data, nor for what is unknown.
      const assumed =
        name === 'OPT_DATA' ||
        (name === 'VEH_PASS_NUM' && wanted === '255') ||
        (name === 'VEH_TRUST_POS' && !trackOf(this.msd).position);
      this.differs(assumed ? 'warning' : 'error', element, name, wanted || 'none');
    }
  }

  private compareDirection(): void {
    const { alert, msd } = this;
    const unit = this.conventions.directionUnit;
    const other = unit === 'steps' ? 'degrees' : 'steps';
    const element = alert.valueElement('VEH_DIRECTION');
    const given = comparable(alert.value('VEH_DIRECTION') ?? '');
    if (!element || given === directionText(msd, unit)) return;
    if (given === directionText(msd, other)) {
      const hint = `if the PSAP wants that, set --direction-unit ${other}`;
      this.notes.warn('ecall/direction-unit', element, `VEH_DIRECTION is in ${other}`, hint);
    } else this.differs('error', element, 'VEH_DIRECTION', directionText(msd, unit) || 'unknown');
  }

  private comparePlace(
    name: string,
    element: XmlElement | undefined,
    read: (text: string) => Point | undefined,
    wanted: Point | undefined,
  ): void {
    if (!element || samePlace(read(textOf(element).trim()), wanted)) return;
    // A TPSP may know a place that the vehicle did not.
    const severity = wanted ? 'error' : 'warning';
    this.differs(severity, element, name, wanted ? formatPoint(wanted) : 'unknown');
  }

  private compareTimeAndType(): void {
    const { alert, msd } = this;
    const [effective, headline] = [child(alert.info, 'effective'), child(alert.info, 'headline')];
    const time = timeOf(msd);
    const stated = effective && parseXsDateTime(textOf(effective).trim())?.instant;
    if (time && stated && time.getTime() !== stated.getTime()) {
      this.differs('warning', effective, 'effective', formatUtc(time));
    }
    const type = msd.vehicleType;
    if (headline && typeof type === 'string' && !textOf(headline).trim().endsWith(type)) {
      this.differs('warning', headline, 'headline', type);
    }
  }

  private differs(severity: Severity, at: XmlElement, name: string, inMsd: string): void {
    const message = `${name} is ${quote(textOf(at).trim())}, and the MSD says ${inMsd}`;
    const hint = 'the PSAP may show either: build both from the same MSD';
    this.notes.add(severity, 'ecall/msd-mismatch', at, message, hint);
  }
}

/** Holds the alert against the MSD that it carries. */
export function checkAgreement(alert: AlertView, conventions: Conventions, notes: Notes): void {
  const content = child(alert.resource(MSD_RESOURCE), 'derefUri');
  const reading = alert.embeddedMsd();
  if (!content || !reading) return;
  if (!reading.msd) {
    const message = `the MSD resource cannot be read: ${reading.findings[0]?.message}`;
    const hint = 'the parameters were not compared with it; emsctl reads ECallMessage XML and UPER';
    return notes.warn('ecall/msd-unreadable', content, message, hint);
  }
  for (const { code, message, hint = '' } of reading.findings) {
    notes.warn(code, content, `in the MSD, ${message}`, hint);
  }
  new Comparison(alert, reading.msd, conventions, notes).run();
}
