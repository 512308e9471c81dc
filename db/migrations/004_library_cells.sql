-- In a run with a library the cost is area, in the library's unit, and `gates` counts cells. Delays
-- are in picoseconds. All of these are null in a run without one.
ALTER TABLE internal.runs
  -- Liberty of just the cells that the run needs. No view shows it, since it may be confidential.
  ADD library        text NOT NULL DEFAULT '',
  ADD plain_area     double precision,
  ADD plain_delay    integer,
  ADD lockstep_area  double precision,
  ADD lockstep_delay integer;

ALTER TABLE internal.records
  ADD area        double precision,
  ADD delay       integer,
  ADD alarm_delay integer,
  ADD fanout      integer,
  DROP CONSTRAINT records_run_id_gates_depth_key;
CREATE UNIQUE INDEX ON internal.records (run_id, coalesce(area, gates), depth);

ALTER TABLE internal.progress ADD best_area double precision;
ALTER TABLE internal.islands ADD best_area double precision;

-- The proved circuits of a run that no other beats in both cost and delay, or else depth.
CREATE TABLE internal.trade_offs (
  run_id      bigint NOT NULL REFERENCES internal.runs,
  worker_id   bigint REFERENCES internal.workers,
  gates       integer NOT NULL,
  depth       integer NOT NULL,
  faults      integer NOT NULL,
  area        double precision,
  delay       integer,
  alarm_delay integer,
  fanout      integer,
  blif        text NOT NULL,
  found_at    timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX ON internal.trade_offs (run_id, coalesce(delay, depth));

CREATE VIEW public.front_circuits AS
SELECT t.run_id, t.gates, t.depth, t.faults, t.area, t.delay, t.alarm_delay, t.fanout,
       coalesce(w.name, '(starting circuit)') AS finder, t.found_at, t.blif
FROM internal.trade_offs t
LEFT JOIN internal.workers w ON w.id = t.worker_id;

CREATE OR REPLACE VIEW public.record_history AS
SELECT c.id AS record_id, c.run_id, c.gates, c.depth, c.faults, c.fitness, c.worker_id,
       coalesce(w.name, '(starting circuit)') AS finder, c.found_at, c.search_seconds,
       c.evaluations, c.genotype, c.blif, c.area, c.delay, c.alarm_delay, c.fanout
FROM internal.records c
LEFT JOIN internal.workers w ON w.id = c.worker_id;

CREATE OR REPLACE VIEW public.best_circuits AS
SELECT r.id AS run_id, r.name, best.gates, r.plain_gates,
       best.gates - r.plain_gates AS overhead,
       CASE WHEN r.library = '' THEN r.plain_gates + 6 * greatest(r.compared_outputs - 1, 0) END
         AS duplication_overhead,
       best.depth, best.faults, best.record_id, best.finder, best.found_at, best.blif,
       best.area, best.delay, best.alarm_delay, best.fanout,
       r.plain_area, r.plain_delay, r.lockstep_area, r.lockstep_delay
FROM internal.runs r
LEFT JOIN LATERAL (
  SELECT * FROM public.record_history h WHERE h.run_id = r.id
  ORDER BY coalesce(h.area, h.gates), h.depth LIMIT 1
) best ON true;

CREATE OR REPLACE VIEW public.run_summary AS
SELECT r.id AS run_id, r.name, r.state, r.stop_reason,
       coalesce(r.settings ->> 'strategy', 'memetic') AS strategy, r.settings, r.inputs, r.outputs,
       b.gates, r.plain_gates, r.evaluations, r.search_seconds, r.created_at, r.ended_at,
       r.specification, r.weight, r.private, r.caveats, r.settings ->> 'library' AS library,
       b.area, r.plain_area, r.lockstep_area
FROM internal.runs r
JOIN public.best_circuits b ON b.run_id = r.id;

CREATE OR REPLACE VIEW public.run_progress AS
SELECT run_id, sampled_at, search_seconds, evaluations, best_gates, islands, best_area
FROM internal.progress;

CREATE OR REPLACE VIEW public.island_map AS
SELECT i.run_id, i.x, i.y, i.worker_id, w.name AS worker, i.best_gates, i.best_area
FROM internal.islands i
JOIN internal.workers w ON w.id = i.worker_id;
