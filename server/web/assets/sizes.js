// A circuit's size is its gates and four for each flip-flop, or in a run with a library its area.
import { counted } from "./dom.js";

/** @typedef {{gates: number, flip_flops: number, area?: number | null}} Sized */

/** @type {(circuit: Sized) => number} */
export const sizeOf = ({ gates, flip_flops, area }) => area ?? gates + 4 * flip_flops;

/** @type {(size: number) => string} */
export const shortSize = (size) =>
  String(size < 1000 ? Number(size.toPrecision(4)) : Math.round(size));

/** @param {Sized} circuit */
export function describeSize(circuit) {
  if (typeof circuit.area === "number") return `area ${shortSize(circuit.area)}`;
  return circuit.flip_flops ? `cost ${sizeOf(circuit)}` : counted(circuit.gates, "gate");
}

/**
 * Only a clocked circuit can be less than TSC, so only its size needs the verdict beside it.
 * @param {Sized & {untested: number}} circuit
 */
export function describeSizeAndVerdict(circuit) {
  const verdict = circuit.untested ? " (fault-secure)" : circuit.flip_flops ? " (TSC)" : "";
  return describeSize(circuit) + verdict;
}

/**
 * What a run's circuits are held against.
 * @param {import("./api.js").Run} run
 */
export function rivalOf({ baseline, duplication, plain_gates, flip_flops }) {
  if (baseline)
    return { name: "lockstep", size: baseline.lockstep_area, plain: baseline.plain_area };
  return {
    name: flip_flops ? "lockstep" : "duplication",
    size: duplication ?? 0,
    plain: sizeOf({ gates: plain_gates, flip_flops }),
  };
}

/** @type {(run: import("./api.js").Run) => string} */
export const measureOf = (run) => (run.baseline ? "Area" : run.flip_flops ? "Cost" : "Gates");
