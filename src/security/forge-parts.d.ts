// Opening an older keystore needs RC2 alone, a small part of node-forge.
declare module 'node-forge/lib/rc2.js' {
  export { rc2 as default } from 'node-forge';
}

declare module 'node-forge/lib/util.js' {
  export { util as default } from 'node-forge';
}
