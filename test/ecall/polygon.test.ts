import fc from 'fast-check';
import { expect, it } from 'vitest';
import { polygonProblem } from '../../src/codecs/cap/shapes.js';

it('judges a polygon the same with its short cut, which a leading space turns off', () => {
  const degrees = (...edges) => fc.constantFrom('0', '-9.5', '45.25', '89.9', '-89', ...edges);
  const point = fc.tuple(degrees('90.1'), degrees('179.9', '180.1')).map(String);
  const polygon = fc
    .tuple(fc.array(point, { minLength: 1, maxLength: 4 }), fc.constantFrom('', '1'))
    .map(([points, extra]) => [...points, points[0] + extra].join(' '));
  const same = (text) => void expect(polygonProblem(text)).toBe(polygonProblem(` ${text}`));
  fc.assert(fc.property(polygon, same), { numRuns: 1000 });
});
