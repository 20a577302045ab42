import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../core/errors.js';
import { Circuit } from '../../core/netlist/circuit.js';
import { freeze } from '../../core/netlist/freeze.js';
import { Gate } from '../../core/netlist/netlist.js';
import { globMatches } from '../../injectors/glob.js';
import { findSite, matchSites, selectSites } from '../../injectors/sites.js';

function twoRanks() {
  const top = Circuit.create('example');
  const x = top.input('x', 4);
  const adder = top.block('adder');
  const first = [10, 9, 11, 2].map((bit, index) => adder.gate(Gate.Dff, [x[index]], `r[${bit}]`));
  const sum = adder.xor(first[0], first[1], 'sum');
  const carry = adder.block('low').and(first[2], first[3], 'carry');
  const inverted = top.block('adder2').not(sum, 'inverted');
  const second = [inverted, carry].map((net, bit) => top.block('out').gate(Gate.Dff, [net], `y${bit}`));
  top.output('y', second);
  top.graph.observed = [top.observerBlock('observer').xor(second[0], second[1])];
  return freeze(top.graph).netlist;
}

const netlist = twoRanks();
const names = (fault, choice?) => selectSites(netlist, fault, choice).map((site) => site.name);

describe('sites', () => {
  it('are gates for set and flip-flops for seu, and never inputs or observers', () => {
    expect(names('set')).toEqual(['adder/sum', 'adder/low/carry', 'adder2/inverted']);
    expect(names('seu')).toEqual([
      'adder/r[10]',
      'adder/r[9]',
      'adder/r[11]',
      'adder/r[2]',
      'out/y0',
      'out/y1',
    ]);
  });

  it('for mbu follow natural order, and stay within a rank', () => {
    expect(names('mbu')).toEqual([
      'adder/r[2]..adder/r[9]',
      'adder/r[9]..adder/r[10]',
      'adder/r[10]..adder/r[11]',
      'out/y0..out/y1',
    ]);
    expect(names('mbu', { mbuBits: 4 })).toEqual(['adder/r[2]..adder/r[11]']);
    for (const mbuBits of [1, 9, 2.5]) expect(() => names('mbu', { mbuBits })).toThrow(/Use 2 to 8/);
  });

  it.each([
    ['set', ['adder'], ['adder/sum', 'adder/low/carry']],
    ['set', ['adder/'], ['adder/sum', 'adder/low/carry']],
    ['set', ['adder?', '*/low'], ['adder/low/carry', 'adder2/inverted']],
    ['seu', ['*[1?]'], ['adder/r[10]', 'adder/r[11]']],
    ['mbu', ['adder/r[11]'], ['adder/r[10]..adder/r[11]']],
    ['stuck-at', ['adder/sum:sa0'], ['adder2/inverted:sa1']],
  ])('of %s that match %j', (fault, patterns, expected) => {
    expect(names(fault, { patterns })).toEqual(expected);
  });

  it('pass through both the patterns and the filter', () => {
    expect(names('set', { patterns: ['adder'], filter: (site) => site.block === 'adder' })).toEqual([
      'adder/sum',
    ]);
  });

  it('are refused, with a suggestion, when a choice matches none', () => {
    expect(() => names('set', { patterns: ['adder', 'addr/*'] })).toThrow('"addr/*". Did you mean "adder"?');
    expect(() => names('set', { patterns: ['adder/low/cary'] })).toThrow('Did you mean "adder/low/carry"?');
    expect(() => names('set', { filter: () => false })).toThrow(InputError);
    expect(matchSites(netlist, 'set', { patterns: ['out'] })).toEqual([]);
  });

  it('are found by name, whatever their model', () => {
    expect(findSite(netlist, 'adder/sum:sa0').effect).toBe('stuck-at-0');
    expect(findSite(netlist, 'adder/r[2]..adder/r[10]').nets).toHaveLength(3);
    expect(() => findSite(netlist, 'adder/sun')).toThrow('Did you mean "adder/sum"?');
    expect(() => findSite(netlist, 'adder/sum', 'seu')).toThrow(InputError);
  });
});

describe('a glob', () => {
  it('matches what its regular expression does', () => {
    const over = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
    const property = fc.property(over('ab/*?'), over('ab/'), (pattern, path) => {
      const expression = new RegExp(`^${pattern.replaceAll('*', '.*').replaceAll('?', '.')}(/|$)`);
      return globMatches(pattern, path) === expression.test(path);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('with many stars fails at once', () => {
    expect(globMatches(`${'*a'.repeat(40)}b`, 'a'.repeat(200))).toBe(false);
  });
});
