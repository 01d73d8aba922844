import { plural } from '../../core/words.js';
import type { Context } from '../context.js';
import { builtInScenarios, loadScenario } from './load.js';
import { shownVariables } from './perform.js';
import type { Run } from './run.js';

/** `emsctl run` with no scenario. */
export async function listBuiltIn(context: Context): Promise<void> {
  const { out } = context;
  const rows = [];
  for (const name of builtInScenarios()) {
    const scenario = await loadScenario(context, name);
    const variables = scenario.variables.map((variable) => variable.name);
    rows.push({ name, steps: scenario.steps.length, summary: scenario.name, variables });
  }
  if (out.asJson) return rows.forEach((row) => out.json(row));
  out.table({
    headers: ['NAME', 'STEPS', 'WHAT'],
    rows: rows.map(({ name, steps, summary }) => [name, String(steps), summary]),
  });
  out.note('Try one: emsctl sandbox run -- emsctl run smureg');
}

/** `--dry-run`: what a run would do, once its checks have passed. */
export function showPlan(run: Run): void {
  const { scenario, variables, context } = run;
  const { out } = context;
  const captured = scenario.steps.flatMap(({ captures }) => captures.map(({ name }) => name));
  const steps = scenario.steps.map(({ number, name, if: condition }) => {
    const runs =
      !condition || captured.includes(condition.text) || variables.isTrue(condition.text);
    return { scenario: scenario.name, step: number, name, status: runs ? 'planned' : 'skipped' };
  });
  if (out.asJson) return steps.forEach((step) => out.json({ ...step, dryRun: true }));
  const values = shownVariables(run);
  const variableRows = scenario.variables.map(({ name, help = '' }) => [
    name,
    values[name] ?? (captured.includes(name) ? '(captured)' : '(none)'),
    help,
  ]);
  const stepRows = steps.map(
    ({ step, name, status }) =>
      [String(step), status === 'skipped' ? `${name} (skipped)` : name] as const,
  );
  out.report({
    title: scenario.name,
    sections: [
      { text: scenario.description },
      { title: 'Variables', table: { headers: ['NAME', 'VALUE', 'WHAT'], rows: variableRows } },
      { title: 'Steps', rows: stepRows },
    ],
  });
  out.note(`No mistakes in ${plural(steps.length, 'step')}. Nothing was sent.`);
}
