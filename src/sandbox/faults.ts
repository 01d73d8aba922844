/** What `sandbox fault` asks the next calls to suffer. */
export interface Fault {
  /** Absent: whichever service is called next and can answer this way. */
  service?: string;
  /** Answer with this code of the service's, and store nothing. */
  code?: string;
  /** Answer with this HTTP status and an HTML page, as a gateway would, and store nothing. */
  http?: number;
  /** Act on the call, then wait this long before answering. */
  delayMs?: number;
  /** Act on the call, then close the connection without answering. */
  drop?: boolean;
  /** How many more calls it hits. */
  count: number;
}

export class Faults {
  pending: Fault[] = [];

  /** The fault, if any, that this call of a service suffers. `codes` are those it can answer. */
  take(service: string, codes: readonly string[], { onlyIfNamed = false } = {}): Fault | undefined {
    const fault = this.pending.find(
      (each) =>
        (each.service === undefined ? !onlyIfNamed : each.service === service) &&
        (each.code === undefined || codes.includes(each.code)),
    );
    if (fault && --fault.count <= 0) this.pending = this.pending.filter((each) => each !== fault);
    return fault;
  }
}
