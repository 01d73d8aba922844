import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { toGithub } from '../../src/commands/ci-formats/github.js';
import { toJunit } from '../../src/commands/ci-formats/junit.js';
import { toSarif } from '../../src/commands/ci-formats/sarif.js';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { describeWith, tool } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';

const cwd = temporaryFolder();
const inRepository = (words) => spawnEmsctl(words, { cwd }).done;
const BAD = 'messages/day 367, #1.yaml';
let badLine;

beforeAll(async () => {
  const good = (await emsctl('template show smureg/intervention')).stdout;
  const bad = good.replace(/^eventNumber: .*/m, 'eventNumber: "40253670001"');
  badLine = bad.split('\n').findIndex((line) => line.startsWith('eventNumber')) + 1;
  mkdirSync(join(cwd, 'messages'));
  writeFileSync(join(cwd, 'messages/good.yaml'), good);
  writeFileSync(join(cwd, 'messages/warned.yaml'), `${good}hospitalCode: "1"\n`);
  writeFileSync(join(cwd, BAD), bad);
  writeFileSync(join(cwd, 'mistaken.yaml'), 'version: 1\nsteps:\n  - run: smureg sav\n');
  writeFileSync(
    join(cwd, 'steps.yaml'),
    `version: 1
steps:
  - run: validate messages/good.yaml
  - run: validate messages/good.yaml
    expect:
      values: { kind: hub }
  - run: explain
`,
  );
});

const xpath = (xml, expression) =>
  execFileSync('xmllint', ['--xpath', expression, '-'], { input: xml }).toString().trimEnd();

describeWith([tool('xmllint')], 'JUnit', () => {
  const totals = (xml) =>
    ['tests', 'failures', 'skipped'].map((name) =>
      xpath(xml, `string(/testsuites/testsuite/@${name})`),
    );

  it('has a case for each file', async () => {
    const { code, stdout } = await inRepository('validate messages --format junit');
    expect([code, ...totals(stdout)]).toEqual([1, '3', '1', '0']);
    expect(xpath(stdout, 'count(//testcase[@name and @classname="smureg"])')).toBe('3');
    expect(xpath(stdout, 'string(//failure/@type)')).toBe('smureg/event-number');
    expect(xpath(stdout, 'string(//failure)')).toContain(`${BAD}:${badLine}:14: error`);
    expect(xpath(stdout, 'string(//system-out)')).toContain('warning[smureg/retired-field]');
  });

  it('has a case for each step, with the progress on stderr', async () => {
    const { code, stdout, stderr } = await inRepository('run steps.yaml --format junit');
    expect([code, ...totals(stdout)]).toEqual([1, '3', '1', '1']);
    expect(xpath(stdout, 'string(//failure/@message)')).toBe('kind: expected hub, got smureg');
    expect(xpath(stdout, 'string(//skipped/@message)')).toBe('step 2 failed');
    expect(xpath(stdout, 'string(//testcase/@time)')).toMatch(/^\d+\.\d{3}$/);
    expect(stderr).toContain('1 passed, 1 failed, 1 skipped');
  });

  it('fails on a scenario with a mistake', async () => {
    const { stdout } = await inRepository('run mistaken.yaml --format junit');
    expect(xpath(stdout, 'string(//failure)')).toContain('mistaken.yaml:3:17');
  });
});

describe('SARIF', () => {
  it('has a rule for each code and a place for each result', async () => {
    const log = JSON.parse((await inRepository('validate messages --format sarif')).stdout);
    const [{ results, originalUriBaseIds }] = log.runs;
    const { driver } = log.runs[0].tool;
    expect([log.version, driver.name]).toEqual(['2.1.0', 'emsctl']);
    expect(results.map(({ level }) => level)).toEqual(['error', 'warning']);
    for (const { ruleId, ruleIndex } of results) {
      expect(driver.rules[ruleIndex]).toMatchObject({
        id: ruleId,
        help: { text: expect.any(String) },
      });
    }
    const { artifactLocation, region } = results[0].locations[0].physicalLocation;
    expect(artifactLocation.uri).toBe('messages/day%20367%2C%20%231.yaml');
    expect(originalUriBaseIds[artifactLocation.uriBaseId].uri).toMatch(/^file:.*\/$/);
    expect(region).toEqual({ startLine: badLine, startColumn: 14 });
  });

  it('is an empty run when all is well, and an error for a warning under --strict', async () => {
    const resultsOf = async (...args) =>
      JSON.parse((await emsctl(['validate', '--format', 'sarif', ...args])).stdout).runs[0].results;
    expect(await resultsOf(join(cwd, 'messages/good.yaml'))).toEqual([]);
    const [strict] = await resultsOf(join(cwd, 'messages/warned.yaml'), '--strict');
    expect(strict.level).toBe('error');
    expect(strict.locations[0].physicalLocation.artifactLocation.uri).toMatch(/^file:/);
  });
});

it('annotates a message and a step at their lines for GitHub', async () => {
  expect((await inRepository('validate messages --format github')).stdout).toContain(
    `\n::error file=messages/day 367%2C #1.yaml,line=${badLine},col=14,title=smureg/event-number::day 367 does not exist%0Ahint: `,
  );
  expect((await inRepository('run steps.yaml --format github')).stdout).toContain(
    '\n::error file=steps.yaml,line=6,col=17,title=scenario/expectation::2. validate',
  );
});

it('refuses --format with --json, and a format that it lacks', async () => {
  expect((await emsctl('validate x --format junit --json')).stderr).toContain(
    'cannot be used with',
  );
  expect((await emsctl('run smureg --format tap')).stderr).toContain('junit, sarif, github');
});

describe('any text stays text', () => {
  const pieces = '\n \r ::error:: ##[group] ]]> < " %0A \0 \uFFFF \uD800 {0} [a](b) x'.split(' ');
  const texts = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 });
  const reportOf = (text) => ({
    title: text,
    startedAt: '2026-03-01T14:00:00.000Z',
    cases: [
      {
        name: text,
        group: text,
        file: `f${text}`,
        status: 'failed',
        output: text,
        findings: [{ severity: 'error', code: 'a/b', message: text, hint: text }],
      },
    ],
  });

  it('in JUnit', () => {
    fc.assert(
      fc.property(texts, (text) => {
        const xml = toJunit(reportOf(text));
        expect(parseXml({ name: 'junit', text: xml }).local).toBe('testsuites');
        expect(xml.match(/<\w/g)).toHaveLength(5);
      }),
    );
  });

  it('in a GitHub log', () => {
    fc.assert(
      fc.property(texts, (text) => {
        const [plain, command, ...rest] = toGithub(reportOf(text)).split(/\r|\n/);
        expect(plain).toMatch(/^failed (?!.*##\[)/);
        expect(command).toMatch(/^::error file=[^:,]*,title=a\/b::/);
        expect(rest).toEqual(['']);
      }),
    );
  });

  it('in SARIF', () => {
    fc.assert(
      fc.property(texts, (text) => {
        const { message } = JSON.parse(toSarif(reportOf(text), [])).runs[0].results[0];
        expect(message.text.replace(/\{\{|\}\}|\\[[\]]/g, '')).not.toMatch(/[{}]|\]\(/);
      }),
    );
  });
});
