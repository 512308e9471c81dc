// Set the inputs, stick a wire or flip a register, and watch the outputs and the alarm.
import { busControl, busesOf, valueOf } from "./buses.js";
import { html } from "./dom.js";
import { drawing } from "./drawing.js";
import { describeSite, nameOf, portCount, raisesAlarm } from "./logic.js";
import { Simulation } from "./simulation.js";

const MOST_NODES_DRAWN = 400;

/** @type {(alarm: boolean, faulty: boolean, wrong: boolean, free: boolean) => string} */
function verdictOn(alarm, faulty, wrong, free) {
  if (alarm)
    return `ALARM: the rails are equal${faulty ? "" : ", on a word that was left out of the proof"}.`;
  if (wrong)
    return `No alarm, and an output has changed${free ? " where the specification leaves it free" : ""}.`;
  return faulty
    ? "No alarm, and the outputs are still right. Another word will reveal the fault."
    : "All is well: the rails differ.";
}

/** @type {(alarm: boolean, faulty: boolean, wrong: boolean, simulation: Simulation) => string} */
function verdictInCycle(alarm, faulty, wrong, { alarmCycle, cycle, state, goodState }) {
  if (alarm) return `Cycle ${cycle}. ALARM: the rails are equal.`;
  if (alarmCycle !== null)
    return `Cycle ${cycle}. There was an ALARM in cycle ${alarmCycle}, and nothing is promised after it.`;
  if (wrong)
    return `Cycle ${cycle}. No alarm, and an output has changed. The proof covers only one fault or flip.`;
  return faulty || state.some((bit, k) => bit !== goodState[k])
    ? `Cycle ${cycle}. No alarm, and the outputs are still right.`
    : `Cycle ${cycle}. All is well: the rails differ.`;
}

/** @param {import("./logic.js").Circuit} circuit */
export function viewer(circuit) {
  const simulation = new Simulation(circuit);
  const [clocking, ports] = [circuit.clocking, portCount(circuit)];
  const sites = circuit.nodes.flatMap(({ role, fanins }, i) =>
    role === "wire"
      ? []
      : [-1, ...fanins.keys()].map((pin) => ({ net: circuit.inputs.length + i, pin })),
  );
  for (let net = ports; net < circuit.inputs.length; ++net)
    sites.push({ net, pin: -1 }, { net, pin: 0 });
  /** @type {(wanted: (net: number) => boolean, typed: boolean) => ReturnType<typeof busControl>[]} */
  const controls = (wanted, typed) =>
    busesOf(circuit.inputs.map((name, net) => (wanted(net) ? name : null))).map((bus) =>
      busControl(bus, circuit.inputs, typed, set),
    );
  const inputs = controls((net) => net < ports && net !== clocking?.clock, true);
  const registers = controls((net) => net >= ports, false);
  const outputs = busesOf(circuit.outputs.map((net) => nameOf(circuit, net)));
  const [step, restart] = [html("button", {}, "Step the clock"), html("button", {}, "Start again")];
  const place = html("select", { "aria-label": "Faulty wire" }, new Option("nowhere", ""));
  sites.forEach((site, i) => place.add(new Option(describeSite(circuit, site), String(i))));
  const level = html("select", { "aria-label": "Stuck at" }, new Option("0"), new Option("1"));
  const reveal = html(
    "button",
    {},
    clocking ? "Run until it is revealed" : "Find a word that reveals it",
  );
  const lamps = outputs.map(() => html("span", { class: "lamp" }));
  const verdict = html("p", { class: "verdict", role: "status" });
  const picture = circuit.nodes.length <= MOST_NODES_DRAWN ? drawing(circuit, pick) : null;
  const currentFault = () =>
    place.value ? { ...sites[Number(place.value)], value: level.selectedIndex } : null;

  /**
   * Each click goes on from no fault, to stuck at 0, to stuck at 1.
   * @param {import("./logic.js").Site} site
   */
  function pick(site) {
    const chosen = String(sites.findIndex(({ net, pin }) => net === site.net && pin === site.pin));
    const again = place.value === chosen;
    place.value = again && level.selectedIndex === 1 ? "" : chosen;
    level.selectedIndex = again && place.value ? 1 : 0;
    show();
  }

  /** @param {[net: number, bit: number][]} bits */
  function set(bits) {
    for (const [net, bit] of bits) {
      if (net < ports) simulation.ports[net] = bit;
      else simulation.state[net - ports] ^= 1;
    }
    show();
  }

  function show() {
    const fault = currentFault();
    const [good, values] = [simulation.goodValues(), simulation.values(fault)];
    for (const control of [...inputs, ...registers]) control.show(values);
    const changed = circuit.outputs.map((net) => values[net] !== good[net]);
    outputs.forEach((bus, j) => {
      const differs = bus.places.some((output) => changed[output]);
      const value = valueOf(bus, (output) => values[circuit.outputs[output]]);
      lamps[j].textContent = `${bus.name} = ${value}${differs ? " (changed)" : ""}`;
      lamps[j].classList.toggle("wrong", differs);
    });
    const alarm = raisesAlarm(circuit, values);
    const wrong = changed.slice(0, -2).includes(true);
    verdict.textContent = clocking
      ? verdictInCycle(alarm, fault !== null, wrong, simulation)
      : verdictOn(alarm, fault !== null, wrong, circuit.has_dont_cares);
    verdict.classList.toggle("alarm", alarm);
    reveal.disabled = fault === null;
    picture?.paint(values, good, fault);
  }

  for (const control of [place, level]) control.addEventListener("change", show);
  step.addEventListener("click", () => {
    simulation.step(currentFault());
    show();
  });
  restart.addEventListener("click", () => {
    simulation.restart();
    show();
  });
  reveal.addEventListener("click", () => {
    const fault = currentFault();
    const found = fault && simulation.reveal(fault);
    show();
    if (!found)
      verdict.textContent = clocking
        ? "Random inputs did not reveal it. `tscgrid run export --report` lists a sequence, if one is known."
        : "Such words are too rare to find by chance. `tscgrid run export --report` lists one.";
  });
  show();
  return html(
    "div",
    {},
    html("div", { class: "row" }, "Inputs", ...inputs.map(({ element }) => element)),
    clocking ? html("div", { class: "row" }, "Clock", step, restart) : "",
    clocking
      ? html("div", { class: "row" }, "Flip a register", ...registers.map(({ element }) => element))
      : "",
    html("div", { class: "row" }, "Fault", place, "stuck at", level, reveal),
    html("div", { class: "row" }, "Outputs", ...lamps),
    verdict,
    picture
      ? html(
          "div",
          { class: "scroll drawing", tabindex: 0, role: "group", "aria-label": "Schematic" },
          picture.element,
        )
      : "",
    html(
      "p",
      { class: "soft" },
      picture
        ? "Click a wire or a gate to stick it at 0, and again for 1. Blue wires carry 1, and orange ones are changed by the fault. Blue gates are the function, orange ones the checker, and green ones serve both."
        : "This circuit is too large to draw, so choose a fault from the list.",
    ),
  );
}
