import type { ValueMap } from '../../core/value.js';

export interface Intervention {
  /** In SMUREG's own form, PPYYDDDZZZZ, whichever form was sent. */
  eventNumber: string;
  unitId: string;
  identifier: string;
  /** The whole request, by wire name. */
  fields: ValueMap;
  savedAt: Date;
  deletedAt?: Date;
}

/** What SMUREG has stored. Other stand-ins get it with `context.shared(createInterventions)`. */
export class Interventions {
  /** Deleted ones too, the oldest first. */
  readonly all: Intervention[] = [];
  private readonly byEvent = new Map<string, Intervention[]>();

  /** False when this unit's message with this identifier is already stored for the event. */
  save(intervention: Intervention): boolean {
    const { eventNumber, unitId, identifier } = intervention;
    const stored = this.byEvent.get(eventNumber) ?? [];
    if (stored.some((each) => each.unitId === unitId && each.identifier === identifier))
      return false;
    this.byEvent.set(eventNumber, [...stored, intervention]);
    this.all.push(intervention);
    return true;
  }

  /** Deletes every alert of an event, whatever its unit, and says how many there were. */
  delete(eventNumber: string): number {
    const stored = this.byEvent.get(eventNumber) ?? [];
    for (const intervention of stored) intervention.deletedAt = new Date();
    this.byEvent.delete(eventNumber);
    return stored.length;
  }
}

export const createInterventions = (): Interventions => new Interventions();
