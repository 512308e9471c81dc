-- A run's search time at its last record, or when it was last extended.
ALTER TABLE internal.runs ADD improved_seconds double precision NOT NULL DEFAULT 0;
UPDATE internal.runs r
SET improved_seconds = coalesce((SELECT max(search_seconds) FROM internal.records WHERE run_id = r.id), 0);
