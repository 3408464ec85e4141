// Finds the place in a text that a fault names: a line, or a JSON path such as states[0].payoffs[1].

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\]]|[^\s{}[\]:,"]+/g;
const STEP = /\.?([\p{L}\p{N}_]+)|\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\]/guy;

/** @typedef {{ from: number, to: number }} Span */

/**
 * @param {string} text
 * @param {string} at
 * @returns {Span | null}
 */
export function locate(text, at) {
  const line = /^line (\d+)(?:, column (\d+))?/.exec(at);
  if (line) return locateLine(text, Number(line[1]), Number(line[2] ?? 0));
  try {
    return locatePath(text, at);
  } catch {
    // The text is not JSON, or the path holds an escape that JSON lacks.
    return null;
  }
}

/**
 * @param {string} text
 * @param {number} line From 1.
 * @param {number} column From 1, in characters. In a table it counts cells instead, so the whole line is given.
 */
function locateLine(text, line, column) {
  const lines = text.split("\n", line);
  const content = lines[line - 1];
  if (content === undefined) return null;
  const start = lines.slice(0, -1).reduce((offset, earlier) => offset + earlier.length + 1, 0);
  if (column === 0 || !/^\s*[{[]/.test(text)) return { from: start, to: start + content.length };
  const from = start + [...content].slice(0, column - 1).join("").length;
  return { from, to: Math.min(from + 1, start + content.length) };
}

/**
 * The value at the path or, if something is missing, the nearest one that should have held it.
 * @param {string} text
 * @param {string} path
 */
function locatePath(text, path) {
  const tokens = text.matchAll(TOKEN);
  const nextToken = () => /** @type {RegExpExecArray} */ (tokens.next().value);

  /** @param {RegExpExecArray} first A value's first token. Gives the offset of its end. */
  function skip(first) {
    for (let token = first, depth = 0; ; token = nextToken()) {
      depth += Number("{[".includes(token[0])) - Number("}]".includes(token[0]));
      if (depth <= 0) return token.index + token[0].length;
    }
  }

  /**
   * @param {RegExpExecArray} opening
   * @param {string | number} step
   */
  function child(opening, step) {
    for (let index = 0, token = nextToken(); !"}]".includes(token[0]); index += 1, token = nextToken()) {
      const [key, value] = opening[0] === "{" ? [JSON.parse(token[0]), nextToken()] : [index, token];
      if (key === step) return value;
      skip(value);
    }
    return null;
  }

  let value = nextToken();
  const steps = [...path.matchAll(STEP)].map(
    ([, name, index, quoted]) => name ?? (index ? Number(index) : JSON.parse(quoted)),
  );
  for (const [depth, step] of steps.entries()) {
    const inner = "{[".includes(value[0]) ? child(value, step) : null;
    if (!inner) return depth === 0 ? null : { from: value.index, to: value.index + value[0].length };
    value = inner;
  }
  return steps.length > 0 ? { from: value.index, to: skip(value) } : null;
}
