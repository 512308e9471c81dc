-- A clocked circuit has flip-flops, and may be only fault-secure: it then has faults that are
-- untested. Without a library, a flip-flop costs four gates.
ALTER TABLE internal.runs ADD flip_flops integer NOT NULL DEFAULT 0;

ALTER TABLE internal.records
  ADD flip_flops      integer NOT NULL DEFAULT 0,
  ADD untested_faults jsonb NOT NULL DEFAULT '[]',
  ADD untested        integer GENERATED ALWAYS AS (jsonb_array_length(untested_faults)) STORED,
  ADD cost double precision GENERATED ALWAYS AS (coalesce(area, gates + 4 * flip_flops)) STORED;
DROP INDEX internal.records_run_id_coalesce_depth_idx;
CREATE UNIQUE INDEX ON internal.records (run_id, cost, depth);

ALTER TABLE internal.trade_offs
  ADD flip_flops integer NOT NULL DEFAULT 0,
  ADD untested   integer NOT NULL DEFAULT 0,
  ADD cost double precision GENERATED ALWAYS AS (coalesce(area, gates + 4 * flip_flops)) STORED;

CREATE OR REPLACE VIEW public.front_circuits AS
SELECT t.run_id, t.gates, t.depth, t.faults, t.area, t.delay, t.alarm_delay, t.fanout,
       coalesce(w.name, '(starting circuit)') AS finder, t.found_at, t.blif,
       t.flip_flops, t.cost, t.untested,
       CASE WHEN t.untested = 0 THEN 'tsc' ELSE 'fault-secure' END AS verdict
FROM internal.trade_offs t
LEFT JOIN internal.workers w ON w.id = t.worker_id;

CREATE OR REPLACE VIEW public.record_history AS
SELECT c.id AS record_id, c.run_id, c.gates, c.depth, c.faults, c.fitness, c.worker_id,
       coalesce(w.name, '(starting circuit)') AS finder, c.found_at, c.search_seconds,
       c.evaluations, c.genotype, c.blif, c.area, c.delay, c.alarm_delay, c.fanout,
       c.flip_flops, c.cost, c.untested,
       CASE WHEN c.untested = 0 THEN 'tsc' ELSE 'fault-secure' END AS verdict, c.untested_faults
FROM internal.records c
LEFT JOIN internal.workers w ON w.id = c.worker_id;

CREATE OR REPLACE VIEW public.best_circuits AS
SELECT r.id AS run_id, r.name, best.gates, r.plain_gates,
       best.gates - r.plain_gates AS overhead,
       CASE WHEN r.library = '' AND r.flip_flops = 0
            THEN r.plain_gates + 6 * greatest(r.compared_outputs - 1, 0) END
         AS duplication_overhead,
       best.depth, best.faults, best.record_id, best.finder, best.found_at, best.blif,
       best.area, best.delay, best.alarm_delay, best.fanout,
       r.plain_area, r.plain_delay, r.lockstep_area, r.lockstep_delay,
       best.flip_flops, best.cost, best.untested, best.verdict, best.untested_faults,
       r.flip_flops AS plain_flip_flops,
       coalesce(r.lockstep_area, 2 * (r.plain_gates + 4 * r.flip_flops)
                                 + 6 * greatest(r.compared_outputs - 1, 0)) AS lockstep_cost
FROM internal.runs r
LEFT JOIN LATERAL (
  SELECT * FROM public.record_history h WHERE h.run_id = r.id ORDER BY h.cost, h.depth LIMIT 1
) best ON true;

CREATE OR REPLACE VIEW public.run_summary AS
SELECT r.id AS run_id, r.name, r.state, r.stop_reason,
       coalesce(r.settings ->> 'strategy', 'memetic') AS strategy, r.settings, r.inputs, r.outputs,
       b.gates, r.plain_gates, r.evaluations, r.search_seconds, r.created_at, r.ended_at,
       r.specification, r.weight, r.private, r.caveats, r.settings ->> 'library' AS library,
       b.area, r.plain_area, r.lockstep_area, b.flip_flops, b.cost, b.untested, b.verdict
FROM internal.runs r
JOIN public.best_circuits b ON b.run_id = r.id;
