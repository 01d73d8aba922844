const UNIT_MS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};

/** Milliseconds in `30s`, `1h30m` or `7d`; a bare number is seconds. */
export function parseDuration(text: string): number | undefined {
  const compact = text.replaceAll(' ', '').toLowerCase();
  if (/^\d{1,9}(\.\d+)?$/.test(compact)) return Math.round(Number(compact) * 1000);
  let total = 0;
  const rest = compact.replace(
    /(\d{1,9}(?:\.\d{1,9})?)(ms|min|[smhdw])/gy,
    (_, amount: string, unit: string) => {
      total += Number(amount) * (UNIT_MS[unit] ?? 0);
      return '';
    },
  );
  return compact !== '' && rest === '' ? Math.round(total) : undefined;
}

/** The two largest units of a span: `4 min 10 s`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 0) return `-${formatDuration(-milliseconds)}`;
  if (milliseconds > 0 && milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  const seconds = Math.round(milliseconds / 1000);
  const parts: [number, string][] = [
    [Math.floor(seconds / 86_400), 'd'],
    [Math.floor(seconds / 3600) % 24, 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ];
  const first = parts.findIndex(([amount]) => amount > 0);
  if (first < 0) return '0 s';
  return parts
    .slice(first, first + 2)
    .filter(([amount]) => amount > 0)
    .map(([amount, unit]) => `${amount} ${unit}`)
    .join(' ');
}
