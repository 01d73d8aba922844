/** Each takes Node milliseconds to load, and many commands import one without calling it. */
const SLOW = /^node:(child_process|crypto|http|net|os|timers\/promises|v8)$/;

/** A `require` that puts off loading those modules until one of their exports is read. */
export function lazyRequire(require) {
  return (name) => {
    if (!SLOW.test(name)) return require(name);
    const loadOnRead = {
      get(_, key) {
        Object.setPrototypeOf(standIn, require(name));
        return standIn[key];
      },
    };
    const standIn = Object.create(new Proxy({}, loadOnRead));
    return standIn;
  };
}
