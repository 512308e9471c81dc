-- One row, about the grid as a whole.
CREATE TABLE internal.grid (
  only_row        boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  id              bigint NOT NULL DEFAULT 1 + floor(random() * 2 ^ 52),
  -- Rises each time a coordinator takes over. `vacant` says that the last one signed off.
  term            bigint NOT NULL DEFAULT 0,
  vacant          boolean NOT NULL DEFAULT true,
  -- Kept here so that a standby, and a restored backup, honour the same join strings.
  authority_key   text,
  reader_password text
);
INSERT INTO internal.grid DEFAULT VALUES;

ALTER TABLE internal.tokens ADD max_workers integer NOT NULL DEFAULT 1000;

ALTER TABLE internal.workers
  ADD offences integer NOT NULL DEFAULT 0,
  ADD shut_out boolean NOT NULL DEFAULT false,
  ALTER online SET DEFAULT false;

ALTER TABLE internal.runs
  ADD weight  integer NOT NULL DEFAULT 1 CHECK (weight > 0),
  ADD private boolean NOT NULL DEFAULT false,
  ADD caveats jsonb NOT NULL DEFAULT '[]',
  ADD mark    bigint NOT NULL DEFAULT 1 + floor(random() * 2 ^ 52);

-- A circuit that a run was started from has no finder.
ALTER TABLE internal.records ALTER worker_id DROP NOT NULL;

-- The last emigrants of a run's central cells, from which new islands resume.
CREATE TABLE internal.legacies (
  run_id   bigint NOT NULL REFERENCES internal.runs,
  place    integer NOT NULL,
  x        integer NOT NULL,
  y        integer NOT NULL,
  genotype bytea NOT NULL,
  PRIMARY KEY (run_id, place)
);

DELETE FROM internal.islands;
CREATE UNIQUE INDEX ON internal.islands (run_id, x, y);

CREATE OR REPLACE VIEW public.record_history AS
SELECT c.id AS record_id, c.run_id, c.gates, c.depth, c.faults, c.fitness, c.worker_id,
       coalesce(w.name, '(starting circuit)') AS finder, c.found_at, c.search_seconds,
       c.evaluations, c.genotype, c.blif
FROM internal.records c
LEFT JOIN internal.workers w ON w.id = c.worker_id;

CREATE OR REPLACE VIEW public.run_summary AS
SELECT r.id AS run_id, r.name, r.state, r.stop_reason,
       coalesce(r.settings ->> 'strategy', 'memetic') AS strategy, r.settings, r.inputs, r.outputs,
       (SELECT min(c.gates) FROM internal.records c WHERE c.run_id = r.id) AS gates,
       r.plain_gates, r.evaluations, r.search_seconds, r.created_at, r.ended_at, r.specification,
       r.weight, r.private, r.caveats
FROM internal.runs r;

CREATE OR REPLACE VIEW public.worker_summary AS
SELECT w.id AS worker_id, w.name, w.online, w.threads,
       (SELECT count(*) FROM internal.islands i WHERE i.worker_id = w.id) AS islands,
       w.vector_target, w.version, w.evaluations,
       (SELECT count(*) FROM internal.records c WHERE c.worker_id = w.id) AS records,
       w.rejected_claims, w.first_seen, w.last_seen, w.token_id, w.offences, w.shut_out
FROM internal.workers w;
