// What the coordinator answers.

/**
 * With a library, sizes are areas, and the gates are cells. Delays are in picoseconds.
 * A circuit with untested faults is fault-secure, but not totally self-checking.
 * @typedef {{gates: number, flip_flops: number, untested: number, depth: number, finder: string,
 *   area?: number, delay?: number | null, alarm_delay?: number | null}} Proved
 * @typedef {{plain_area: number, lockstep_area: number, lockstep_delay: number | null}} Baseline
 *
 * @typedef {object} Run
 * @property {number} run_id
 * @property {string} name
 * @property {string} state
 * @property {number} inputs
 * @property {number} outputs
 * @property {number} plain_gates
 * @property {number} flip_flops
 * @property {number | null} duplication Its total size. With a library there is a baseline instead.
 * @property {Baseline | null} baseline
 * @property {number} evaluations
 * @property {number} search_seconds
 * @property {number} stall_seconds Since its last record.
 * @property {boolean} resting
 * @property {number} islands
 * @property {Proved | null} best
 * @property {[seconds: number, size: number][]} history
 *
 * @typedef {[x: number, y: number, size: number | null]} GridCell
 * @typedef {[fromX: number, fromY: number, toX: number, toY: number]} Migration
 * @typedef {Run & {notes: string[], cells: GridCell[], migrations: Migration[],
 *   front: Proved[]}} RunInFull
 *
 * @typedef {object} Overview
 * @property {Run[]} runs
 * @property {number} workers
 * @property {string | null} join
 * @property {{run_id: number, name: string, gates: number, duplication: number | null,
 *   flip_flops: number, untested: number, lockstep_cost: number, area: number | null,
 *   lockstep_area: number | null, finder: string, volunteer_id: number | null,
 *   found_at: string}[]} fame
 * @property {{volunteer_id: number, name: string, credit: number, records: number,
 *   evaluations: number, online: number}[]} volunteers
 * @property {Download[]} downloads
 *
 * @typedef {{name: string, bytes: number, sha256: string}} Download
 *
 * Nets are numbered through the inputs and then the nodes. Digit a + 2b + ... of `values` is a
 * node's value.
 * @typedef {{name: string, fanins: number[], values: string, kind: string, role: string}} CircuitNode
 * @typedef {{inputs: string[], nodes: CircuitNode[], outputs: number[], has_dont_cares: boolean,
 *   clocking: Clocking | null}} Circuit
 *
 * The last inputs of a clocked circuit are the outputs of its flip-flops.
 * @typedef {{net: number, level: number}} Level
 * @typedef {{data: number, initial: number, reset: (Level & {value: number}) | null}} FlipFlop
 * @typedef {{clock: number, resets: Level[], flip_flops: FlipFlop[]}} Clocking
 */

export class NotFound extends Error {}

/** @param {string} path */
async function get(path) {
  const response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(10_000) });
  if (response.status === 404) throw new NotFound();
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/** @type {() => Promise<Overview>} */
export const getOverview = () => get("overview");

/** @type {(id: string) => Promise<RunInFull>} */
export const getRun = (id) => get(`runs/${id}`);

/** @type {(id: string) => Promise<Circuit>} */
export const getCircuit = (id) => get(`runs/${id}/circuit.json`);
