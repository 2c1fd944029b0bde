// Reads a flat Verilog module of cell instances, as scan insertion writes it, without the product's reader.

import assert from 'node:assert/strict';

const TOKEN = /\\\S+|\d*'\w+|[\w$]+(?:\[\d+\])?|\[\d+:\d+\]|\S/g;

const plain = (token: string) => token.replace(/^\\/, '');
export const isConstant = (net: string) => /^\d*'/.test(net);

function bitsOf(name, range) {
  if (!range) return [name];
  const [left, right] = range.match(/\d+/g).map(Number);
  const step = left < right ? 1 : -1;
  return Array.from({ length: Math.abs(left - right) + 1 }, (_, at) => `${name}[${left + step * at}]`);
}

/** `pins` maps each connected pin to its nets, leftmost first. `netOf` follows `assign` to the net that is driven. */
export function readCellNetlist(verilog: string) {
  const body = verilog.slice(0, verilog.indexOf('endmodule')).replace(/\/\/.*/g, '');
  const [header, ...statements] = body.split(/;\s*$/m).map((text) => text.match(TOKEN) ?? []);
  const ports = [];
  const instances = [];
  const sources = new Map();
  for (const [first, ...rest] of statements) {
    if (!first || first === 'wire') continue;
    if (['input', 'output', 'inout'].includes(first)) {
      const range = rest[0].startsWith('[') ? rest.shift() : '';
      for (const name of rest.filter((token) => token !== ','))
        ports.push({ direction: first, name, range, bits: bitsOf(plain(name), range) });
    } else if (first === 'assign') {
      assert.equal(rest.length, 3, `not a plain assignment: ${rest.join(' ')}`);
      sources.set(plain(rest[0]), plain(rest[2]));
    } else {
      const pins = new Map();
      let nets;
      rest.slice(1).forEach((token, at) => {
        if (rest[at] === '.') pins.set(token, (nets = []));
        else if (!/^[.,(){}]$/.test(token)) nets.push(plain(token));
      });
      instances.push({ type: first, name: plain(rest[0]), pins });
    }
  }
  const netOf = (name) => (sources.has(name) ? netOf(sources.get(name)) : name);
  for (const { pins } of instances) for (const [pin, nets] of pins) pins.set(pin, nets.map(netOf));
  return { name: header[1], ports, instances, netOf };
}
