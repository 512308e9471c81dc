ALTER TABLE internal.runs
  -- Until a run is prepared its seed is empty, and the circuit that it starts from waits here.
  ADD start_circuit    text NOT NULL DEFAULT '',
  -- The outputs that duplication would compare: not wires, constants or repeats.
  ADD compared_outputs integer;
UPDATE internal.runs SET compared_outputs = outputs;
ALTER TABLE internal.runs ALTER compared_outputs SET NOT NULL;

CREATE OR REPLACE VIEW public.best_circuits AS
SELECT r.id AS run_id, r.name, best.gates, r.plain_gates,
       best.gates - r.plain_gates AS overhead,
       r.plain_gates + 6 * greatest(r.compared_outputs - 1, 0) AS duplication_overhead,
       best.depth, best.faults, best.record_id, best.finder, best.found_at, best.blif
FROM internal.runs r
LEFT JOIN LATERAL (
  SELECT * FROM public.record_history h WHERE h.run_id = r.id ORDER BY h.gates, h.depth LIMIT 1
) best ON true;
