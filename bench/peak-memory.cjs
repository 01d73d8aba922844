// Loaded with `node -r`. On Linux, maxRSS would count the memory of the parent that forked.
const { existsSync, readFileSync, writeSync } = process.getBuiltinModule('node:fs');

process.on('exit', () => {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const kilobytes = /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
  writeSync(2, `\npeak memory: ${kilobytes}\n`);
});
