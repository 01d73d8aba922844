import { instantsOf, parseXsDateTime, wallToUtcMs, type XsDateTime } from '../../core/time.js';
import { textAt, type ValueMap } from '../../core/value.js';
import { BELGIUM } from './wire.js';

/** In the order in which they happen, which on the wire differs for the first two. */
const STEPS = {
  timeCall: 'Call',
  eventCreationTime: 'Event created',
  timeAlertMug: 'Unit alerted',
  timeDeparture: 'Departure',
  timeArrivalIncident: 'On scene',
  timeDepartureInterventionPlace: 'Left the scene',
  timeArrivalHospital: 'At the hospital',
  timeAvailable: 'Available again',
} as const;

export interface Step extends XsDateTime {
  path: string;
  label: string;
  text: string;
  /** Milliseconds since the step before; negative when it is out of order. */
  sincePrevious?: number;
  /** Whether Belgian clocks skipped this time. */
  skipped: boolean;
}

/** Belgian clocks change only in these months, and asking for a zone's rules is slow. */
const nearClockChange = ({ wall }: XsDateTime): boolean =>
  ([3, 10].includes(wall.month) && wall.day >= 24) ||
  ([4, 11].includes(wall.month) && wall.day === 1);

/** The times that a message has, with the real span between them even as the clocks change. */
export function timelineOf(message: ValueMap): Step[] {
  const steps = Object.entries(STEPS).flatMap(([path, label]): Step[] => {
    const text = textAt(message, path)?.trim() ?? '';
    const time = parseXsDateTime(text);
    return time
      ? [{ wall: time.wall, instant: time.instant, path, label, text, skipped: false }]
      : [];
  });
  const needsZone = steps.some((step) => step.instant || nearClockChange(step));
  let previous: number | undefined;
  for (const step of steps) {
    const readings = step.instant
      ? [step.instant]
      : needsZone
        ? instantsOf(step.wall, BELGIUM)
        : [new Date(wallToUtcMs(step.wall))];
    step.skipped = readings.length === 0;
    // Of an hour that happens twice, take the first reading that keeps the order.
    const instant = (
      readings.find((each) => each.getTime() >= (previous ?? -Infinity)) ?? readings.at(-1)
    )?.getTime();
    if (instant === undefined) continue;
    if (previous !== undefined) step.sincePrevious = instant - previous;
    previous = instant;
  }
  return steps;
}
