import { formatDuration } from '../../core/duration.js';
import type { Place } from '../../core/source.js';
import { fromJson, type Json } from '../../core/value.js';
import { listOf, plural } from '../../core/words.js';
import type { Execution, Row } from './execute.js';
import { WAIT_MS, type Condition, type Step } from './scenario/format.js';
import { asText, describeMatcher, matches, valuesAt } from './scenario/matchers.js';
import { namesIn } from './scenario/references.js';
import type { Variables } from './variables.js';

/** One expectation, and what was found. */
export interface Check {
  what: string;
  expected: string;
  actual: string;
  passed: boolean;
  place?: Place;
}

const WITHHELD = '(withheld)';
const LONGEST_SHOWN = 200;

const holdsFor = (row: Row, { path, matcher }: Condition, variables: Variables): boolean =>
  matches(matcher, valuesAt(row, path), variables.text);

export const fitsWhere = (step: Step, row: Row, variables: Variables): boolean =>
  step.where.every((condition) => holdsFor(row, condition, variables));

/** Holds what a command did against what its step expects. */
export class Judge {
  private readonly rows: Row[];

  constructor(
    private readonly step: Step,
    private readonly execution: Execution,
    private readonly variables: Variables,
    /** Whether the output is decrypted data, of which no value may reach a report. */
    private readonly withhold: boolean,
  ) {
    this.rows = execution.rows.filter((row) => fitsWhere(step, row, variables));
  }

  /** Also sets the variables that the step captures, where its outcome is the expected one. */
  checks(durationMs: number): Check[] {
    const outcome = this.outcome();
    // After the wrong outcome, every value would be reported as missing too.
    const silent = this.step.kind === 'wait' && this.execution.code === 'hub/too-few';
    if (!outcome.passed) return [silent ? this.silence() : outcome];
    const rows = this.rowCount();
    const fromRows = this.rows.length > 0 ? [...this.values(), ...this.capture()] : [];
    return [outcome, ...this.findings(), ...rows, ...fromRows, ...this.time(durationMs)];
  }

  private outcome(): Check {
    const { outcomes, place } = this.step.expect;
    const { outcome, code } = this.execution;
    const codes = this.step.expect.codes.map((each) => this.variables.text(each));
    // `explain` writes smureg:300 for the code 300.
    const isCode = (wanted: string): boolean =>
      [wanted, wanted.replace(/^[a-z]+:/, '')].includes(code ?? '');
    const rightOutcome = outcomes.length === 0 || outcomes.some((each) => each === outcome);
    return {
      what: 'outcome',
      expected: [listOf(outcomes), listOf(codes)].filter(Boolean).join(' '),
      actual: [outcome, code].filter(Boolean).join(' '),
      passed: rightOutcome && (codes.length === 0 || codes.some(isCode)),
      place,
    };
  }

  private silence(): Check {
    const expected = `one within ${formatDuration(this.step.expect.withinMs ?? WAIT_MS)}`;
    return { what: this.selected('message'), expected, actual: 'none', passed: false };
  }

  private selected(noun: string): string {
    const tests = this.step.where.map((each) => `${each.path} is ${this.expected(each)}`);
    return tests.length > 0 ? `${noun} where ${listOf(tests, 'and')}` : noun;
  }

  private findings(): Check[] {
    const found = [...new Set(this.execution.findings.map(({ code }) => code))];
    return this.step.expect.findings.map((wanted) => {
      const expected = this.variables.text(wanted);
      const [actual, passed] = [found.join(', ') || 'none', found.includes(expected)];
      return { what: 'findings', expected, actual, passed, place: wanted.place };
    });
  }

  private rowCount(): Check[] {
    const { where, expect, captures } = this.step;
    const [count, all] = [this.rows.length, this.execution.rows.length];
    const about = {
      what: this.selected('rows'),
      actual: count < all ? `${count} of ${plural(all, 'row')}` : String(count),
      place: expect.rows?.[0]?.operands[0]?.place ?? where[0]?.place,
    };
    const usesRows = expect.values.length + captures.length > 0;
    if (expect.rows && (count > 0 || !usesRows)) {
      const expected = describeMatcher(expect.rows, this.variables.text);
      return [{ ...about, expected, passed: matches(expect.rows, [count], this.variables.text) }];
    }
    const worthSaying =
      (where.length > 0 && this.execution.exitCode === 0) || (usesRows && count === 0);
    return worthSaying ? [{ ...about, expected: 'at least 1', passed: count > 0 }] : [];
  }

  private expected({ matcher }: Condition): string {
    const hidden = this.withhold && matcher.some(({ operator }) => !/exists|count/.test(operator));
    return hidden ? WITHHELD : describeMatcher(matcher, this.variables.text);
  }

  private values(): Check[] {
    return this.step.expect.values.map((condition) => {
      const failing = this.rows.find((row) => !holdsFor(row, condition, this.variables));
      const found = valuesAt(failing ?? this.rows[0], condition.path);
      // What stands where a secret was expected is as private as the secret.
      const names = namesIn(condition.matcher.flatMap(({ operands }) => operands));
      const hidden = this.withhold || names.some((name) => this.variables.isSecret(name));
      const text = hidden ? WITHHELD : this.variables.mask(found.map(asText).join(', '));
      const shown = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
      return {
        what: condition.path,
        expected: this.expected(condition),
        actual: found.length === 0 ? 'nothing' : shown || '""',
        passed: !failing,
        place: condition.place,
      };
    });
  }

  private capture(): Check[] {
    return this.step.captures.flatMap(({ name, path }) => {
      if (this.variables.given.has(name)) return [];
      const [found] = this.rows.flatMap((row) => valuesAt(row, path.text));
      if (found === undefined) {
        const expected = `a value for ${name}`;
        return [{ what: path.text, expected, actual: 'nothing', passed: false, place: path.place }];
      }
      if (this.withhold) this.variables.keepSecret(name);
      this.variables.set(name, fromJson(found as Json));
      return [];
    });
  }

  private time(durationMs: number): Check[] {
    const { withinMs } = this.step.expect;
    // A wait ends by itself when its time is up.
    if (withinMs === undefined || this.step.kind === 'wait') return [];
    const [expected, actual] = [`at most ${formatDuration(withinMs)}`, `${durationMs} ms`];
    return [{ what: 'time', expected, actual, passed: durationMs <= withinMs }];
  }
}
