// Random designs with both clock edges, resets, a clock gate, a tri-state bus and a RAM, and a plain simulator that
// steps them through a test cycle with a fault on a cell pin. It shares no code with the product.

import fc from 'fast-check';
import { GATES, X } from './bench-circuit.ts';

const pins = (inputs, output) => `${inputs.map((pin) => `pin (${pin}) { direction: input; }`).join(' ')} ${output}`;
const logic = (name, inputs, output) =>
  `cell (${name}) { ${pins(inputs, `pin (Y) { direction: output; ${output} }`)} }`;
const storage = (name, inputs, group) =>
  `cell (${name}) { ${group} ${pins(inputs, 'pin (Y) { direction: output; function: "IQ"; }')} }`;

export const LIBRARY = `library (plain) {
${logic('NAND', ['A', 'B'], 'function: "!(A&B)";')}
${logic('NOR', ['A', 'B'], 'function: "!(A|B)";')}
${logic('AND', ['A', 'B'], 'function: "A&B";')}
${logic('XOR', ['A', 'B'], 'function: "A^B";')}
${logic('MUX', ['A', 'B', 'S'], 'function: "(A&!S)|(B&S)";')}
${logic('TRI', ['A', 'B'], 'function: "A"; three_state: "!B";')}
${logic('RAM', ['A'], '')}
${storage('RISE', ['D', 'CK', 'RN'], 'ff (IQ, IQN) { next_state: "D"; clocked_on: "CK"; clear: "!RN"; }')}
${storage('FALL', ['D', 'CK'], 'ff (IQ, IQN) { next_state: "D"; clocked_on: "!CK"; }')}
${storage('LATCH', ['D', 'CK'], 'latch (IQ, IQN) { data_in: "D"; enable: "!CK"; }')}
}`;

export const INPUTS = ['clk', 'rn', 'a', 'b'];

const pick = fc.nat(999);
const cellPicks = fc.tuple(fc.constantFrom('NAND', 'NOR', 'XOR', 'MUX', 'AND', 'NAND', 'RAM', 'TRI'), pick, pick, pick);

/** Cells come in an order in which they can be evaluated; each drives the net `net`. */
export const clockedDesigns = fc
  .tuple(
    fc.array(fc.tuple(fc.constantFrom('RISE', 'FALL', 'GATED'), pick), { minLength: 1, maxLength: 3 }),
    fc.array(cellPicks, { minLength: 2, maxLength: 6, size: 'max' }),
    pick,
  )
  .map(([stores, cellList, enable]) => {
    const nets = ['a', 'b', ...stores.map((_, at) => `q${at}`)];
    const net = (one) => nets[one % nets.length];
    const cells = cellList.flatMap(([type, A, B, S], at) => {
      const reads = { A: net(A), ...(type !== 'RAM' && { B: net(B) }), ...(type === 'MUX' && { S: net(S) }) };
      const cell = { type, name: `u${at}`, reads, net: `n${at}` };
      nets.push(cell.net);
      return [cell];
    });
    if (stores.some(([type]) => type === 'GATED')) {
      cells.push({ type: 'LATCH', name: 'hold', reads: { D: net(enable), CK: 'clk' }, net: 'open' });
      cells.push({ type: 'AND', name: 'gate', reads: { A: 'clk', B: 'open' }, net: 'gated' });
    }
    const flipFlops = stores.map(([type, D], at) => ({
      type: type === 'FALL' ? 'FALL' : 'RISE',
      name: `f${at}`,
      reads: { D: net(D), CK: type === 'GATED' ? 'gated' : 'clk', ...(type !== 'FALL' && { RN: 'rn' }) },
      net: `q${at}`,
    }));
    const output = nets.at(-1);
    const instances = [...cells, ...flipFlops].map(({ type, name, reads, net }) => {
      const connections = Object.entries({ ...reads, Y: net }).map(([pin, to]) => `.${pin}(${to})`);
      return `${type} ${name} (${connections.join(', ')});`;
    });
    const verilog = `module top (${INPUTS}, y); input ${INPUTS}; output y; assign y = ${output};\n${instances.join('\n')}\nendmodule`;
    return { cells, flipFlops, output, verilog };
  });

const choose = (select, low, high) => (select === X ? (low === high ? low : X) : select ? high : low);

/**
 * The output before the clock pulse, if any, then the flip-flops after it. `fault` is `[site, value]`. `unknown` is what
 * RAMs and floating nets give.
 */
export function testCycle(
  { cells, flipFlops, output },
  [pulse, rn, a, b]: number[],
  load: number[],
  fault = [],
  unknown = X,
) {
  const at = (site, value) => (site === fault[0] ? fault[1] : value);
  let state = [...load];
  let latched = unknown;
  let nets;
  const pin = (cell, name) => at(`${cell.name}/${name}`, nets[cell.reads[name]]);
  const cleared = (cell, value) => (cell.reads.RN ? GATES.AND([value, pin(cell, 'RN')]) : value);
  function settle(clk) {
    nets = Object.fromEntries(Object.entries({ clk, rn, a, b }).map(([port, value]) => [port, at(port, value)]));
    state = flipFlops.map((cell, index) => cleared(cell, state[index]));
    flipFlops.forEach((cell, index) => (nets[cell.net] = at(`${cell.name}/Y`, state[index])));
    for (const cell of cells) {
      const read = (name) => pin(cell, name);
      let value;
      if (cell.type === 'LATCH') value = latched = choose(read('CK'), read('D'), latched);
      else if (cell.type === 'MUX') value = choose(read('S'), read('A'), read('B'));
      else if (cell.type === 'TRI') value = choose(read('B'), unknown, read('A'));
      else value = cell.type === 'RAM' ? unknown : GATES[cell.type]([read('A'), read('B')]);
      nets[cell.net] = at(`${cell.name}/Y`, value);
    }
  }
  function moveClock(clk) {
    const before = flipFlops.map((cell) => ({ data: pin(cell, 'D'), clock: pin(cell, 'CK') }));
    settle(clk);
    state = flipFlops.map((cell, index) => {
      const levels = [before[index].clock, pin(cell, 'CK')];
      const [low, high] = cell.type === 'RISE' ? levels : levels.reverse();
      // A clock that stays as it is makes no edge, even if its level is unknown.
      const edge = (cell.type === 'RISE') === (clk === 1) ? GATES.AND([GATES.NOT([low]), high]) : 0;
      // As in libraries' models, an unknown edge leaves nothing known.
      return edge === X ? X : choose(edge, state[index], before[index].data);
    });
    settle(clk);
  }
  settle(0);
  const measured = at('y', nets[output]);
  if (pulse) for (const level of [1, 0]) moveClock(level);
  return [measured, ...state];
}
