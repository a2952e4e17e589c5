import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  optionsAsJson,
  parseJsonAsWritten,
  plainValues,
  portableValues,
  readableValues,
} from '#dist/solvers/option-values.js';

it('writes each number of a JSON text as the same kind of number', () => {
  const text = '{"a":[1,1.0,1e3,-0.0,0.5,1e21,12345678901234567890],"1.0":{"b":"\\"1.0","c":[]}}';
  expect(optionsAsJson(parseJsonAsWritten(text))).toBe(
    text.replace('1e3', '1000').replace('1e21', '1e+21'),
  );
});

it('writes ordinary options as JSON.stringify does, and reads them as JSON.parse does', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (options) => {
      const text = JSON.stringify(options);
      expect(optionsAsJson(options)).toBe(text);
      fc.pre(!/\d{16}/.test(text));
      expect(plainValues(parseJsonAsWritten(text))).toEqual(JSON.parse(text));
    }),
    { seed: 1 },
  );
});

it('takes infinities, NaN and large integers through JSON unharmed', () => {
  const options = { a: [Infinity, -Infinity, NaN], b: { seed: 2n ** 64n - 1n } };
  expect(plainValues(JSON.parse(JSON.stringify(portableValues(options))))).toEqual(options);
  expect(optionsAsJson(options)).toBe('{"a":[1e999,-1e999,NaN],"b":{"seed":18446744073709551615}}');
  expect(readableValues({ ...options, c: parseJsonAsWritten('1.0') })).toEqual({
    a: ['Infinity', '-Infinity', 'NaN'],
    b: { seed: '18446744073709551615' },
    c: 1,
  });
});
