-- What must hold in the stored results of any random scenario. The tables of facts come from
-- support/random_scenario.c. Each query after a line "-- law:" finds what must not be.
-- Times agree to within a microsecond.

CREATE TEMP TABLE figures AS SELECT
    total(value * (name = 'transfers.bytes')) AS all_bytes,
    total(value * (name = 'transfers.done')) AS done,
    total(value * (name = 'transfers.failed')) AS failed,
    total(value * (name = 'transfers.unfinished')) AS unfinished,
    total(value * (name = 'rules.stuck')) AS stuck,
    total(value * (name = 'storage.used_bytes[KEPT]')) AS kept_bytes,
    total(value * (name = 'run.simulated_s')) AS simulated_s,
    -- GridSim's flows may overfill a link as that program's do, if a note says so.
    EXISTS (SELECT 1 FROM notes WHERE text LIKE '%more than its bandwidth%') AS admits_excess
FROM metrics;

CREATE TEMP TABLE places AS SELECT rse, host FROM elements
    UNION SELECT source, source_host FROM traffic
    UNION SELECT destination, destination_host FROM traffic;

-- Each transfer that began, with the hosts of its ends.
CREATE TEMP TABLE moves AS SELECT t.*, s.host AS from_host, d.host AS to_host FROM transfers t
    LEFT JOIN places s ON s.rse = source LEFT JOIN places d ON d.rse = destination
    WHERE started_s IS NOT NULL;
-- The last byte of an arrival had landed before its checksum. A learned correction scales that
-- time by a factor which is not stored, and the landing is then unknown.
CREATE TEMP TABLE arrivals AS SELECT moves.*, CASE
        WHEN rse IS NULL THEN ended_s
        WHEN (SELECT json_extract(scenario, '$.transfers.correction') FROM runs) IS NULL
            THEN ended_s - time_s - bytes / rate
    END AS landed_s
    FROM moves LEFT JOIN checksums ON rse = destination WHERE state = 'done';
CREATE INDEX temp.by_file ON arrivals(file);

-- The links of each arrival, and the highest rate that those and its ends allow.
CREATE TEMP TABLE hops AS SELECT id, links.* FROM arrivals JOIN links
    ON host IN (from_host, to_host) AND from_host != to_host AND to_host IN (SELECT host FROM links);
CREATE TEMP TABLE paces AS SELECT id, min(rate) AS rate FROM (
    SELECT id, bandwidth AS rate FROM hops
    UNION ALL SELECT id, read_rate FROM arrivals JOIN elements ON rse = source
    UNION ALL SELECT id, write_rate FROM arrivals JOIN elements ON rse = destination
    UNION ALL SELECT id, rate * stream_gain
        FROM arrivals JOIN streams ON rse = iif(reads, source, destination), connections
    UNION ALL SELECT id, window_bytes * stream_gain / (2 * total(latency))
        FROM arrivals JOIN windows ON rse = destination JOIN hops USING (id), connections GROUP BY id
) GROUP BY id;

DELETE FROM stops WHERE from_s > (SELECT simulated_s FROM figures);
CREATE TEMP TABLE downtimes AS SELECT rse, from_s, to_s FROM stops JOIN places
    ON (kind = 'rse' AND name = rse) OR (kind = 'host' AND name = host);
CREATE TEMP TABLE obstacles AS
    SELECT id, from_s, to_s FROM arrivals JOIN downtimes ON rse IN (source, destination)
    UNION SELECT id, from_s, to_s FROM hops JOIN stops ON kind = 'link' AND name = link;

-- Those that took one of the transfer manager's slots.
CREATE TEMP TABLE queued AS SELECT moves.*, endpoint FROM moves JOIN elements ON rse = destination
    WHERE ended_s > started_s
    AND activity IN ('bulk', 'recall', 'carousel', 'cache', 'cold tier', 'User Subscriptions');

-- A rate allows rate * length_s + spare_bytes in a sample, with the rounding of the baselines.
CREATE TEMP TABLE rounded AS SELECT * FROM grains CROSS JOIN moves
    WHERE grain_s + packet_bytes + truncates > 0;
CREATE TEMP TABLE samples AS SELECT start_s, end_s,
    end_s - start_s + 1e-6 + total(grain_s) AS length_s,
    10 + total(packet_bytes) + 2 * total(truncates) * (count(id) + 1) AS spare_bytes
FROM (SELECT start_s, end_s FROM link_series UNION SELECT start_s, end_s FROM storage_series)
LEFT JOIN rounded ON started_s <= end_s AND coalesce(ended_s, end_s) >= start_s
GROUP BY start_s, end_s;

-- law: each metric is set once
SELECT name FROM metrics GROUP BY name HAVING count(*) > 1;

-- law: the rows add up to the metrics
SELECT * FROM figures
WHERE all_bytes != (SELECT total(bytes) FROM arrivals)
    OR done != (SELECT count(*) FROM arrivals)
    OR failed != (SELECT count(*) FROM transfers WHERE state = 'failed')
    OR unfinished != (SELECT count(*) FROM transfers WHERE ended_s IS NULL);

-- law: a pair moves all that arrived, and no more than began
SELECT source, destination, coalesce(t.bytes, 0) AS moved
FROM moves m LEFT JOIN traffic t USING (source, destination) GROUP BY source, destination
HAVING moved * (1 + 1e-9) + 1 < total(m.bytes * (state = 'done'))
    OR moved * (1 - 1e-9) - 1 > total(m.bytes);

-- law: a link carries the traffic of its host
SELECT link,
    (SELECT total(bytes) FROM link_series s WHERE substr(s.link, 1, 2) = l.link) AS carried,
    (SELECT total(bytes) FROM traffic
     WHERE host IN (source_host, destination_host) AND source_host != destination_host
     AND destination_host IN (SELECT host FROM links)) AS sent
FROM links l WHERE abs(carried - sent) > 100;

-- law: what an element reads and writes is its traffic
SELECT rse, total(read_bytes), total(written_bytes) FROM storage_series GROUP BY rse
HAVING abs(total(read_bytes) - (SELECT total(bytes) FROM traffic WHERE source = rse)) > 100
    OR abs(total(written_bytes) - (SELECT total(bytes) FROM traffic WHERE destination = rse)) > 100;

-- law: what is kept is what arrived or is arriving
SELECT total(bytes), kept_bytes FROM moves, figures
WHERE destination = 'KEPT' AND state IN ('done', 'active') AND NOT EXISTS
    (SELECT 1 FROM transfers WHERE destination = 'KEPT' AND activity IS NOT 'bulk')
HAVING total(bytes) > 0 AND total(bytes) != kept_bytes;

-- law: no element holds more than its capacity
SELECT rse, end_s, used_bytes FROM storage_series JOIN elements USING (rse)
WHERE used_bytes > capacity OR used_bytes < 0;

-- law: no link exceeds its bandwidth
SELECT s.link, start_s, end_s, bytes
FROM link_series s JOIN links l ON substr(s.link, 1, 2) = l.link JOIN samples USING (start_s, end_s), figures
WHERE policy != 'FATPIPE' AND NOT admits_excess
    AND bytes > iif(start_s >= slow_from_s, slow_rate, l.bandwidth) * length_s + spare_bytes;

-- law: no element exceeds its bandwidth
SELECT rse, start_s, end_s FROM storage_series JOIN elements USING (rse) JOIN samples USING (start_s, end_s)
WHERE read_bytes > read_rate * length_s + spare_bytes
    OR written_bytes > write_rate * length_s + spare_bytes;

-- law: n transfers move at most n to the element's scaling times its stream rate
-- Each scaling is rounded up to 0, a half or 1, since SQLite may lack pow().
SELECT rse, reads, start_s, count(*) AS n,
    iif(reads, read_bytes, written_bytes) / (rate * stream_gain * length_s + spare_bytes) AS times
FROM storage_series JOIN streams USING (rse) JOIN samples USING (start_s, end_s), connections
JOIN moves ON rse = iif(reads, source, destination)
    AND started_s <= end_s AND coalesce(ended_s, end_s) >= start_s
GROUP BY rse, reads, start_s
HAVING CASE WHEN scaling = 0 THEN times > 1 WHEN scaling <= 0.5 THEN times * times > n ELSE times > n END;

-- law: each transfer between hosts takes its set-up time
SELECT id, started_s, landed_s FROM arrivals JOIN hops USING (id), connections
WHERE landed_s - started_s < setup_s - 1e-6;

-- law: nothing arrives over a pair that always fails
SELECT id FROM arrivals JOIN broken_pairs USING (source, destination);

-- law: no disk of the platform exceeds its bandwidth
SELECT host, start_s, end_s
FROM storage_series JOIN elements USING (rse) JOIN disks USING (host) JOIN samples USING (start_s, end_s)
WHERE uses_disk GROUP BY host, start_s
HAVING max(total(read_bytes), total(written_bytes)) > rate * length_s + spare_bytes;

-- law: no transfer is faster than its route, nor moves through an outage
SELECT id, bytes, rate, started_s, ended_s FROM arrivals JOIN paces USING (id), grains, figures
WHERE (bytes - packet_bytes) / rate - grain_s - 1e-6 > landed_s - started_s - coalesce(
        (SELECT max(0, max(min(to_s, landed_s) - max(from_s, started_s)))
         FROM obstacles o WHERE o.id = arrivals.id), 0)
    AND NOT (admits_excess AND id IN (SELECT id FROM hops));

-- law: nothing arrives in an outage
SELECT id, ended_s, from_s, to_s FROM arrivals JOIN obstacles USING (id)
WHERE landed_s > from_s + 1e-6 AND ended_s < to_s - 1e-6;

-- law: tape stands still in an outage
SELECT rse, time_s FROM (
    SELECT rse, online_s AS time_s FROM stages
    UNION SELECT rse, loaded_s FROM mounts UNION SELECT rse, unloaded_s FROM mounts
) JOIN downtimes USING (rse) WHERE time_s > from_s + 1e-6 AND time_s < to_s - 1e-6;

-- law: no drive exceeds its rate, and no library its drives
SELECT rse, id FROM mounts JOIN drives USING (rse)
WHERE drive > drives OR read_bytes + written_bytes > rate * (unloaded_s - loaded_s);

-- law: nothing is deleted where that is down or closed
SELECT rse, time_s, file FROM deletions
JOIN (SELECT * FROM downtimes UNION SELECT name, from_s, to_s FROM stops WHERE kind = 'deletion') USING (rse)
WHERE cause != 'lost' AND time_s > from_s + 1e-6 AND time_s < to_s - 1e-6;

-- law: only Rucio's transfers start at an element that is closed
SELECT id, started_s FROM arrivals
JOIN stops ON (kind = 'read' AND name = source) OR (kind = 'write' AND name = destination)
WHERE started_s > from_s AND started_s < to_s AND coalesce(activity, '') IN
    ('', 'bulk', 'recall', 'download', 'upload', 'replication', 'job input', 'job output', 'workflow input');

-- law: no job runs on a host that is down
SELECT id, started_s, ended_s
FROM jobs JOIN sites USING (site) JOIN stops ON kind = 'host' AND stops.name = host, figures
WHERE started_s < to_s - 1e-6 AND coalesce(ended_s, simulated_s) > from_s + 1e-6;

-- law: a file is read only where it was born or has arrived, and has not gone since
SELECT id, file, source, started_s, ended_s, gone_s FROM (
    SELECT r.*, (SELECT max(time_s) FROM deletions d
                 WHERE d.file = r.file AND rse = r.source AND time_s < r.landed_s - 1e-6) AS gone_s
    FROM arrivals r WHERE file IS NOT NULL AND source LIKE 'R_' AND activity IS NOT 'workflow input'
) r
WHERE (gone_s IS NOT NULL OR source NOT IN (SELECT rse FROM births)) AND NOT EXISTS (
    SELECT 1 FROM arrivals w WHERE w.file = r.file AND w.destination = r.source
    AND w.ended_s BETWEEN coalesce(gone_s, 0) AND r.started_s
    -- The copies of a recall, and of the workload copies, are no replicas. Those of the trace's file are.
    AND w.activity IS NOT 'recall' AND (w.activity IS NOT NULL OR w.source LIKE 'users@%' OR w.file = 't'));

-- law: no pair exceeds its slots, and no endpoint FTS's limit
SELECT a.id, a.started_s, name, value FROM queued a JOIN limits
JOIN queued b ON b.started_s <= a.started_s AND b.ended_s > a.started_s
    AND iif(name = 'slots', a.source = b.source AND a.destination = b.destination, a.endpoint = b.endpoint)
GROUP BY a.id HAVING count(*) > value;

-- law: no site exceeds its slots
SELECT a.id, slots FROM jobs a JOIN sites USING (site)
JOIN jobs b ON b.site = a.site AND b.started_s <= a.started_s AND b.ended_s > a.started_s
GROUP BY a.id HAVING count(*) > slots;

-- law: whatever failed, was left or was destroyed has a note
WITH duties(name, code) AS (VALUES
    ('transfers.failed', 'transfers_failed'), ('downloads.unserved', 'transfers_failed'),
    ('jobs.failed', 'jobs_failed'), ('transfers.unfinished', 'work_unfinished'),
    ('jobs.unfinished', 'work_unfinished'), ('rules.stuck', 'work_unfinished'),
    ('rules.expired_unfinished', 'rules_expired'), ('files.lost', 'files_lost'),
    ('deletions.last_copies', 'last_copies_deleted'))
SELECT name FROM duties JOIN metrics USING (name) WHERE value > 0 AND code NOT IN (SELECT code FROM notes);

-- law: the run ends when its work does
-- Daemons take up to two hours to follow a change, and the repairer up to a day to give up. No
-- workload, step or lifetime of the scenarios lies beyond 6,000 s.
SELECT max(time_s), simulated_s FROM figures, (
    SELECT ended_s AS time_s FROM transfers UNION SELECT ended_s FROM jobs
    UNION SELECT unloaded_s FROM mounts UNION SELECT time_s FROM deletions
    UNION SELECT removed_s FROM rules UNION SELECT 6000)
HAVING simulated_s > max(time_s) + iif(stuck > 0, 86400, 3 * 3600)
    AND (SELECT json_extract(scenario, '$.duration') FROM runs) = 'unlimited';
