import { randomBytes } from 'node:crypto';
import type { Message } from '../../core/message.js';
import type { Outcome, SendResult } from '../../core/outcome.js';
import { Progress } from '../../terminal/progress.js';
import type { Context } from '../context.js';
import { invalidResult } from '../send/result.js';
import type { Sender } from '../send/sender.js';
import type { Checked } from './check.js';
import { contentOf, type Identity, type RowLabels } from './labels.js';
import { breather, InOrder, Pace } from './pace.js';
import type { Plan, Step } from './plan.js';
import type { BatchReport } from './report.js';

const FAILURES_IN_A_ROW = 3;

export interface Sending {
  sender: Sender;
  identity: Identity;
  checked: Checked;
  /** How many messages may be under way at once. */
  depth: number;
}

/** Why the rest of a batch stays here, and the outcome that those rows get. */
interface Stop {
  why: string;
  outcome: Outcome;
}

/** The second pass: builds each row again and sends it. */
export class BatchSender {
  private readonly underWay = new InOrder();
  private readonly pace: Pace;
  private readonly progress: Progress;
  private readonly batch: string;
  private stopped?: Stop;
  private failuresInARow = 0;
  /** Until the service has answered once, one message goes at a time. */
  private answered = false;
  private rowsDone = 0;

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly report: BatchReport,
    private readonly sending: Sending,
  ) {
    this.pace = new Pace(plan.input.flags.rate as number | undefined);
    this.progress = new Progress(context.out, context.io, 'Sending', sending.checked.rows);
    this.batch = plan.history?.batch ?? randomBytes(6).toString('hex');
  }

  async run(): Promise<void> {
    const { context, underWay, report } = this;
    const breathe = breather(context.out);
    try {
      for (const step of this.plan.steps()) {
        await this.take(step);
        await breathe();
      }
    } catch (thrown) {
      underWay.failure ??= { thrown };
    }
    await underWay.atMost(0);
    this.progress.end();
    if (underWay.failure && this.rowsDone === 0) throw underWay.failure.thrown;
    const left = report.count('not sent') + report.count('undelivered') > 0 || underWay.failure;
    if (this.stopped && left) context.out.error(this.stopped.why, {}, 'stopped');
    const again = 'run the same command with --resume to send';
    const inDoubt = report.count('unknown') > 0 && this.plan.definition.operation.repeatable;
    report.summarise(
      this.sending.checked.rows,
      left ? `${again} the rest` : inDoubt ? `${again} those again` : undefined,
    );
    if (underWay.failure) throw underWay.failure.thrown;
  }

  /** Waits until one more message may start, and says why not if none may. */
  private async room(): Promise<Stop | undefined> {
    await this.underWay.atMost(this.answered ? this.sending.depth - 1 : 0);
    return this.stop();
  }

  private stop(): Stop | undefined {
    if (this.underWay.failure) throw this.underWay.failure.thrown;
    if (this.context.signal.aborted)
      this.stopped ??= { why: 'interrupted', outcome: 'undelivered' };
    return this.stopped;
  }

  private async take(step: Step): Promise<void> {
    const { plan, underWay } = this;
    const { row, earlier, settled } = step;
    let stop = await this.room();
    if (settled) {
      for (const each of earlier) this.addStanding(row.number, plan.standingResult(each));
    } else {
      // Waiting comes before building, so that the row's times are those of its sending.
      if (!stop) await this.pace.wait(this.context.signal);
      stop = this.stop();
      if (stop) this.addUnsent(row.number, '', stop);
      else await this.buildAndSend(step);
    }
    underWay.afterLast(() => this.progress.show(++this.rowsDone));
  }

  private async buildAndSend(step: Step): Promise<void> {
    const { plan, report, underWay } = this;
    const { sender, identity, checked } = this.sending;
    const { number } = step.row;
    const origin = plan.originOf(step);
    const { messages, findings, id } = await plan.build(step, false, origin);
    if (messages.length === 0) {
      const { service, name } = plan.definition;
      const result = invalidResult({ service: service.name, operation: name, id }, findings);
      const cause = findings.find(({ code }) => code === result.code)?.message;
      const message = cause?.replace(/^row \d+[:,] /, '') ?? result.message;
      underWay.add({ ...result, message }, (invalid) => report.show(number, invalid));
    }
    const content = contentOf(step.row);
    for (const [index, message] of messages.entries()) {
      const earlier = step.earlier[index];
      if (this.addStanding(number, plan.standingResult(earlier))) continue;
      if (index > 0 && !(await this.room())) await this.pace.wait(this.context.signal);
      const stop = index > 0 && this.stop();
      if (stop) {
        this.addUnsent(number, message.id, stop);
        continue;
      }
      const labels: RowLabels = {
        batch: this.batch,
        row: String(number),
        content,
        target: identity.target,
        options: identity.options,
        path: identity.path,
        bytes: identity.bytes,
        seed: origin.seed,
        position: String(origin.position),
        now: origin.now.toISOString(),
      };
      if (messages.length > 1) labels.part = `${index + 1}/${messages.length}`;
      if (number === checked.lastRow && index === messages.length - 1) labels.last = 'true';
      if (earlier) labels.resendOf = earlier.journalId;
      underWay.add(sender.send(message, labels), (result) => this.settle(number, message, result));
    }
  }

  private addStanding(row: number, result: SendResult | undefined): boolean {
    if (result) this.underWay.add(result, () => this.report.show(row, result, undefined, true));
    return result !== undefined;
  }

  private addUnsent(row: number, id: string, { why, outcome }: Stop): void {
    const { service, name } = this.plan.definition;
    const about = { service: service.name, operation: name, outcome, id, findings: [] };
    this.underWay.add({ ...about, code: 'batch/not-sent', message: `not sent: ${why}` }, (result) =>
      this.report.record(row, result),
    );
  }

  private settle(row: number, message: Message, result: SendResult): void {
    const { outcome, code = '' } = result;
    // The message's own findings were shown by the first pass.
    this.report.findings(result.findings.slice(message.findings.length));
    this.report.show(row, result, message.summary);
    const served = outcome === 'accepted' || (outcome === 'refused' && !code.startsWith('http/'));
    this.answered ||= served;
    this.failuresInARow = served ? 0 : this.failuresInARow + 1;
    if (this.context.signal.aborted) return;
    if (outcome === 'unauthenticated') {
      this.stopped ??= { why: 'the credentials were refused', outcome };
    } else if (outcome === 'undelivered' && code.startsWith('transport/')) {
      this.stopped ??= { why: 'the service cannot be reached', outcome };
    } else if (this.failuresInARow >= FAILURES_IN_A_ROW) {
      const why = `${FAILURES_IN_A_ROW} messages in a row did not get through to the service`;
      this.stopped ??= { why, outcome: outcome === 'refused' ? outcome : 'undelivered' };
    }
  }
}
