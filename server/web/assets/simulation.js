// A circuit with a fault or an upset, cycle by cycle beside one with neither.
import { evaluate, findTest, nextState, portCount, raisesAlarm } from "./logic.js";

/** @typedef {import("./logic.js").Fault} Fault */

export class Simulation {
  /** @type {number[]} */
  ports = [];
  /** @type {number[]} */
  state = [];
  /** @type {number[]} */
  goodState = [];
  cycle = 0;
  /** @type {number | null} The first cycle that ended with an alarm. */
  alarmCycle = null;

  /** @param {import("./logic.js").Circuit} circuit */
  constructor(circuit) {
    this.circuit = circuit;
    this.restart();
  }

  // To where one cycle of reset leads.
  restart() {
    const { flip_flops, resets } = this.circuit.clocking ?? { flip_flops: [], resets: [] };
    this.ports = Array(portCount(this.circuit)).fill(0);
    this.state = flip_flops.map(({ initial }) => initial);
    for (const { net, level } of resets) this.ports[net] = level;
    if (resets.length) this.state = nextState(this.circuit, this.values(null), null);
    for (const { net, level } of resets) this.ports[net] = 1 - level;
    [this.goodState, this.cycle, this.alarmCycle] = [[...this.state], 0, null];
  }

  /** @param {Fault | null} fault */
  values(fault) {
    return evaluate(this.circuit, [...this.ports, ...this.state], fault);
  }

  goodValues() {
    return evaluate(this.circuit, [...this.ports, ...this.goodState], null);
  }

  /** @param {Fault | null} fault */
  step(fault) {
    const values = this.values(fault);
    if (raisesAlarm(this.circuit, values)) this.alarmCycle ??= this.cycle;
    this.goodState = nextState(this.circuit, this.goodValues(), null);
    this.state = nextState(this.circuit, values, fault);
    ++this.cycle;
  }

  /**
   * Leaves the inputs, and the state that random ones lead to, where the fault raises the alarm.
   * @param {Fault} fault
   * @returns {boolean} Whether there was such a place.
   */
  reveal(fault) {
    const { clocking, nodes, inputs } = this.circuit;
    if (!clocking) {
      const word = findTest(this.circuit, fault);
      this.ports = word ?? this.ports;
      return word !== null;
    }
    this.restart();
    while (this.cycle < 5e6 / (nodes.length + inputs.length)) {
      this.ports = this.ports.map((_, net) =>
        Number(net !== clocking.clock && Math.random() < 0.5),
      );
      for (const { net, level } of clocking.resets)
        this.ports[net] = Math.random() < 0.01 ? level : 1 - level;
      if (raisesAlarm(this.circuit, this.values(fault))) return true;
      this.step(fault);
    }
    this.restart();
    return false;
  }
}
