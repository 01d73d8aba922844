// undici's index also loads fetch, WebSocket and its caches, which doubles the time of one send.
declare module 'undici/lib/dispatcher/agent.js' {
  export { Agent as default } from 'undici';
}
