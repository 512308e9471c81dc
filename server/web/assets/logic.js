// A circuit's values, with or without a fault.

/** @typedef {import("./api.js").Circuit} Circuit */

/**
 * `pin` is an input of the gate or flip-flop that drives `net`, or -1 for its output.
 * @typedef {{net: number, pin: number}} Site
 * @typedef {Site & {value: number}} Fault
 */

/** @type {(circuit: Circuit) => number} */
export const portCount = ({ inputs, clocking }) =>
  inputs.length - (clocking?.flip_flops.length ?? 0);

/**
 * @param {Circuit} circuit
 * @param {number[]} word The ports, and then the state.
 * @param {Fault | null} fault
 * @returns {number[]} By net.
 */
export function evaluate(circuit, word, fault) {
  const values = [...word];
  const first = portCount(circuit);
  circuit.clocking?.flip_flops.forEach(({ reset }, k) => {
    if (reset && word[reset.net] === reset.level) values[first + k] = reset.value;
    if (fault?.net === first + k && fault.pin < 0) values[first + k] = fault.value;
  });
  for (const node of circuit.nodes) {
    const own = fault?.net === values.length ? fault : null;
    const pattern = node.fanins.reduce(
      (sum, net, pin) => sum | ((own?.pin === pin ? own.value : values[net]) << pin),
      0,
    );
    values.push(own?.pin === -1 ? own.value : Number(node.values[pattern]));
  }
  return values;
}

/**
 * The state after a clock edge.
 * @param {Circuit} circuit
 * @param {number[]} values
 * @param {Fault | null} fault
 */
export function nextState(circuit, values, fault) {
  const first = portCount(circuit);
  return (circuit.clocking?.flip_flops ?? []).map(({ data, reset }, k) => {
    if (reset && values[reset.net] === reset.level) return reset.value;
    return fault?.net === first + k && fault.pin === 0 ? fault.value : values[data];
  });
}

/** @type {(circuit: Circuit, values: number[]) => boolean} */
export const raisesAlarm = ({ outputs }, values) =>
  values[outputs[outputs.length - 1]] === values[outputs[outputs.length - 2]];

/**
 * Tries every word, or random ones where there are too many.
 * @param {Circuit} circuit
 * @param {Fault} fault
 */
export function findTest(circuit, fault) {
  const budget = 2e7 / (circuit.nodes.length + circuit.inputs.length);
  const all = 2 ** circuit.inputs.length <= budget;
  for (let k = 0; k < Math.min(budget, 2 ** circuit.inputs.length); ++k) {
    const word = circuit.inputs.map((_, i) => (all ? (k >> i) & 1 : Math.round(Math.random())));
    if (
      raisesAlarm(circuit, evaluate(circuit, word, fault)) &&
      !raisesAlarm(circuit, evaluate(circuit, word, null))
    )
      return word;
  }
  return null;
}

/** @type {(circuit: Circuit, net: number) => string} */
export const nameOf = ({ inputs, nodes }, net) => inputs[net] ?? nodes[net - inputs.length].name;

/** @type {(circuit: Circuit, site: Site) => string} */
export function describeSite(circuit, { net, pin }) {
  if (net < circuit.inputs.length)
    return `${pin < 0 ? "output" : "data"} of flip-flop ${circuit.inputs[net]}`;
  const { name, fanins } = circuit.nodes[net - circuit.inputs.length];
  return pin < 0 ? `output of ${name}` : `wire from ${nameOf(circuit, fanins[pin])} to ${name}`;
}
