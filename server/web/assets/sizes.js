// A circuit's size is its gates, or in a run with a library its area.
import { counted } from "./dom.js";

/** @type {(size: number) => string} */
export const shortSize = (size) =>
  String(size < 1000 ? Number(size.toPrecision(4)) : Math.round(size));

/** @type {(circuit: {gates: number, area?: number | null}) => string} */
export const describeSize = ({ gates, area }) =>
  typeof area === "number" ? `area ${shortSize(area)}` : counted(gates, "gate");

/**
 * What a run's circuits are held against.
 * @param {import("./api.js").Run} run
 */
export const rivalOf = ({ baseline, duplication, plain_gates }) =>
  baseline
    ? { name: "lockstep", size: baseline.lockstep_area, plain: baseline.plain_area }
    : { name: "duplication", size: duplication ?? 0, plain: plain_gates };
