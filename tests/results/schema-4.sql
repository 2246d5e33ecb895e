-- A database of schema version 4, as that version wrote it. Never make it again.
BEGIN TRANSACTION;
CREATE TABLE bills (run_id BIGINT NOT NULL, "month" INTEGER, "charge" TEXT, "payer" TEXT, "price" TEXT, "quantity" REAL, "unit" TEXT, "usd" REAL);
CREATE TABLE decisions (run_id BIGINT NOT NULL, "source" TEXT, "destination" TEXT, "time_s" REAL, "slots" INTEGER, "streams" INTEGER, "throughput" REAL, "success" REAL, "queued" INTEGER, "reason" TEXT);
CREATE TABLE deletions (run_id BIGINT NOT NULL, "id" INTEGER, "time_s" REAL, "rse" TEXT, "file" TEXT, "bytes" INTEGER, "cause" TEXT, "origin" TEXT, "reads" INTEGER, "copies_left" INTEGER);
CREATE TABLE durations (run_id BIGINT NOT NULL, "line" INTEGER, "bytes" INTEGER, "recorded_s" REAL, "simulated_s" REAL);
INSERT INTO "durations" VALUES(1,1,1000000000,10.0,5.0);
INSERT INTO "durations" VALUES(1,2,2000000000,20.0,10.0);
INSERT INTO "durations" VALUES(2,1,1000000000,10.0,5.0);
INSERT INTO "durations" VALUES(2,2,2000000000,20.0,10.0);
CREATE TABLE forecasts (run_id BIGINT NOT NULL, "rse" TEXT, "parameter" TEXT, "start_s" REAL, "end_s" REAL, "predicted" REAL, "observed" REAL, "samples" INTEGER, "states" INTEGER, "drastic" INTEGER);
CREATE TABLE holdups (run_id BIGINT NOT NULL, "kind" TEXT, "element" TEXT, "held_s" REAL, "waited_s" REAL);
INSERT INTO "holdups" VALUES(1,'link','A_out',15.0,15.0);
INSERT INTO "holdups" VALUES(2,'link','A_out',15.0,15.0);
CREATE TABLE input_contents (digest TEXT PRIMARY KEY, encoding TEXT, content TEXT);
INSERT INTO "input_contents" VALUES('dc6c5b81fb29317fabba324c740089cbb1b6758ba25bb900d9b7de73f296d71b','text','{"petaflow":1,"name":"two rows","workloads":[{"type":"trace","file":"/tmp/example/t.csv"}],"results":{"interval":"1h"},"seed":1}');
INSERT INTO "input_contents" VALUES('06a8288a34b6cc9495ca635a3f1595633cb07ded1c818ceae2e488a5eb7ce1db','text','source,destination,size,t_start,t_end
A,B,1000000000,0,10
A,B,2000000000,5,25
');
INSERT INTO "input_contents" VALUES('ea4c5134d64a2e74375b04833e555b484fcf8aa963b4726380de95bc05bb2e8f','text','<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <!-- Derived by petaflow. Each bandwidth is fitted to the peak that a trace shows. -->
  <zone id="(derived grid)" routing="Cluster">
    <host id="A" speed="1Gf"/>
    <link id="A_out" bandwidth="200000000Bps" latency="0s"/>
    <link id="A_in" bandwidth="1250000000Bps" latency="0s"/>
    <host_link id="A" up="A_out" down="A_in"/>
    <host id="B" speed="1Gf"/>
    <link id="B_out" bandwidth="1250000000Bps" latency="0s"/>
    <link id="B_in" bandwidth="200000000Bps" latency="0s"/>
    <host_link id="B" up="B_out" down="B_in"/>
  </zone>
</platform>
');
INSERT INTO "input_contents" VALUES('79d689221e15e65a73a6cd67bb5a354dcea9589dbd23306318c399ecdc9acfee','text','{"petaflow":1,"name":"two rows","workloads":[{"type":"trace","file":"/tmp/example/t.csv"}],"results":{"interval":"1h"},"seed":2}');
CREATE TABLE inputs (run_id BIGINT NOT NULL, "id" INTEGER, "role" TEXT, "path" TEXT, "bytes" INTEGER, "digest" TEXT);
INSERT INTO "inputs" VALUES(1,1,'scenario',NULL,128,'dc6c5b81fb29317fabba324c740089cbb1b6758ba25bb900d9b7de73f296d71b');
INSERT INTO "inputs" VALUES(1,2,'file','/tmp/example/t.csv',78,'06a8288a34b6cc9495ca635a3f1595633cb07ded1c818ceae2e488a5eb7ce1db');
INSERT INTO "inputs" VALUES(1,3,'derived',NULL,666,'ea4c5134d64a2e74375b04833e555b484fcf8aa963b4726380de95bc05bb2e8f');
INSERT INTO "inputs" VALUES(2,1,'scenario',NULL,128,'79d689221e15e65a73a6cd67bb5a354dcea9589dbd23306318c399ecdc9acfee');
INSERT INTO "inputs" VALUES(2,2,'file','/tmp/example/t.csv',78,'06a8288a34b6cc9495ca635a3f1595633cb07ded1c818ceae2e488a5eb7ce1db');
INSERT INTO "inputs" VALUES(2,3,'derived',NULL,666,'ea4c5134d64a2e74375b04833e555b484fcf8aa963b4726380de95bc05bb2e8f');
CREATE TABLE jobs (run_id BIGINT NOT NULL, "id" INTEGER, "workload" TEXT, "name" TEXT, "site" TEXT, "inputs" INTEGER, "read_bytes" INTEGER, "remote_reads" INTEGER, "submitted_s" REAL, "queued_s" REAL, "started_s" REAL, "ended_s" REAL, "state" TEXT, "reason" TEXT);
CREATE TABLE link_series (run_id BIGINT NOT NULL, "link" TEXT, "start_s" REAL, "end_s" REAL, "bytes" REAL, "bandwidth" REAL, "flows" INTEGER);
INSERT INTO "link_series" VALUES(1,'A_out',0.0,15.0,3000000000.0,200000000.0,0);
INSERT INTO "link_series" VALUES(1,'B_in',0.0,15.0,3000000000.0,200000000.0,0);
INSERT INTO "link_series" VALUES(2,'A_out',0.0,15.0,3000000000.0,200000000.0,0);
INSERT INTO "link_series" VALUES(2,'B_in',0.0,15.0,3000000000.0,200000000.0,0);
CREATE TABLE metrics (run_id BIGINT NOT NULL, "name" TEXT, "value" REAL);
INSERT INTO "metrics" VALUES(1,'transfers.done',2.0);
INSERT INTO "metrics" VALUES(1,'transfers.failed',0.0);
INSERT INTO "metrics" VALUES(1,'transfers.retried',0.0);
INSERT INTO "metrics" VALUES(1,'transfers.cancelled',0.0);
INSERT INTO "metrics" VALUES(1,'transfers.unfinished',0.0);
INSERT INTO "metrics" VALUES(1,'transfers.bytes',3000000000.0);
INSERT INTO "metrics" VALUES(1,'transfers.mean_duration_s',7.5);
INSERT INTO "metrics" VALUES(1,'transfers.mean_wait_s',0.0);
INSERT INTO "metrics" VALUES(1,'transfers.last_end_s',15.0);
INSERT INTO "metrics" VALUES(1,'replay.scored',2.0);
INSERT INTO "metrics" VALUES(1,'replay.median_error',0.5);
INSERT INTO "metrics" VALUES(1,'replay.bias',0.5);
INSERT INTO "metrics" VALUES(1,'replay.ks_distance',0.5);
INSERT INTO "metrics" VALUES(1,'replay.median_error[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(1,'replay.bias[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(1,'replay.ks_distance[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(1,'links.bytes[A_out]',3000000000.0);
INSERT INTO "metrics" VALUES(1,'links.bytes[B_in]',3000000000.0);
INSERT INTO "metrics" VALUES(1,'storage.used_bytes[B]',3000000000.0);
INSERT INTO "metrics" VALUES(1,'run.simulated_s',15.0);
INSERT INTO "metrics" VALUES(1,'run.cpu_s',0.010156);
INSERT INTO "metrics" VALUES(1,'run.peak_bytes',16412672.0);
INSERT INTO "metrics" VALUES(2,'transfers.done',2.0);
INSERT INTO "metrics" VALUES(2,'transfers.failed',0.0);
INSERT INTO "metrics" VALUES(2,'transfers.retried',0.0);
INSERT INTO "metrics" VALUES(2,'transfers.cancelled',0.0);
INSERT INTO "metrics" VALUES(2,'transfers.unfinished',0.0);
INSERT INTO "metrics" VALUES(2,'transfers.bytes',3000000000.0);
INSERT INTO "metrics" VALUES(2,'transfers.mean_duration_s',7.5);
INSERT INTO "metrics" VALUES(2,'transfers.mean_wait_s',0.0);
INSERT INTO "metrics" VALUES(2,'transfers.last_end_s',15.0);
INSERT INTO "metrics" VALUES(2,'replay.scored',2.0);
INSERT INTO "metrics" VALUES(2,'replay.median_error',0.5);
INSERT INTO "metrics" VALUES(2,'replay.bias',0.5);
INSERT INTO "metrics" VALUES(2,'replay.ks_distance',0.5);
INSERT INTO "metrics" VALUES(2,'replay.median_error[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(2,'replay.bias[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(2,'replay.ks_distance[1_to_10GB]',0.5);
INSERT INTO "metrics" VALUES(2,'links.bytes[A_out]',3000000000.0);
INSERT INTO "metrics" VALUES(2,'links.bytes[B_in]',3000000000.0);
INSERT INTO "metrics" VALUES(2,'storage.used_bytes[B]',3000000000.0);
INSERT INTO "metrics" VALUES(2,'run.simulated_s',15.0);
INSERT INTO "metrics" VALUES(2,'run.cpu_s',0.010753);
INSERT INTO "metrics" VALUES(2,'run.peak_bytes',16412672.0);
CREATE TABLE mounts (run_id BIGINT NOT NULL, "rse" TEXT, "id" INTEGER, "drive" INTEGER, "cartridge" TEXT, "wanted_s" REAL, "loaded_s" REAL, "unloaded_s" REAL, "files" INTEGER, "read_bytes" INTEGER, "written_bytes" INTEGER);
CREATE TABLE notes (run_id BIGINT NOT NULL, "code" TEXT, "text" TEXT);
INSERT INTO "notes" VALUES(1,'fitted_value','the platform is derived from a trace: each endpoint''s bandwidth is fitted to its recorded peak, in training if there is a model');
INSERT INTO "notes" VALUES(2,'fitted_value','the platform is derived from a trace: each endpoint''s bandwidth is fitted to its recorded peak, in training if there is a model');
CREATE TABLE origins (run_id BIGINT NOT NULL, "experiment" TEXT, "source_commit" TEXT, "program" TEXT);
INSERT INTO "origins" VALUES(1,'71ee650535bb0e39ba3150f7c4fbf1a223c7858c0007b830238c8946a6d0410c','3e6f8526c176cf265594ea48cce05ec7ea7f9976','c9e805c3e125cf495627cebe021d60b57828af0dd0653b5531c6991c2ec48052');
INSERT INTO "origins" VALUES(2,'71ee650535bb0e39ba3150f7c4fbf1a223c7858c0007b830238c8946a6d0410c','3e6f8526c176cf265594ea48cce05ec7ea7f9976','c9e805c3e125cf495627cebe021d60b57828af0dd0653b5531c6991c2ec48052');
CREATE TABLE petaflow_locks (run_id BIGINT PRIMARY KEY, lock_key BIGINT, host TEXT, is_host_only INTEGER);
INSERT INTO "petaflow_locks" VALUES(1,2150015507031314,'node1',0);
INSERT INTO "petaflow_locks" VALUES(2,4094058308854514,'node1',0);
CREATE TABLE petaflow_schema (version INTEGER NOT NULL);
INSERT INTO "petaflow_schema" VALUES(4);
CREATE TABLE placements (run_id BIGINT NOT NULL, "id" INTEGER, "rse" TEXT, "time_s" REAL, "purpose" TEXT, "bytes" REAL, "goodness" REAL, "read_score" REAL, "write_score" REAL, "capacity_score" REAL, "load_score" REAL, "requests_score" REAL, "latency_score" REAL);
CREATE TABLE points (run_id BIGINT NOT NULL, "sweep" TEXT, "point" INTEGER, "settings" TEXT, "fingerprint" TEXT);
INSERT INTO "points" VALUES(1,'bc0ddc14df',1,'{}','f4af3a3cc41d1e5ecb6deeda0677ca775749c6b3a6beec96be797e79d9999e96');
INSERT INTO "points" VALUES(2,'bc0ddc14df',1,'{}','ef3346dfbbfa2fce3d8db23f1f430712cbf3adf1baa803b31e511c03dc597890');
CREATE TABLE risks (run_id BIGINT NOT NULL, "id" INTEGER, "file" TEXT, "bytes" INTEGER, "rse" TEXT, "cause" TEXT, "start_s" REAL, "end_s" REAL, "outcome" TEXT);
CREATE TABLE rules (run_id BIGINT NOT NULL, "id" INTEGER, "name" TEXT, "did" TEXT, "account" TEXT, "expression" TEXT, "copies" INTEGER, "activity" TEXT, "state" TEXT, "error" TEXT, "created_s" REAL, "completed_s" REAL, "removed_s" REAL, "locks_ok" INTEGER, "locks_replicating" INTEGER, "locks_stuck" INTEGER);
CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, "name" TEXT, "status" TEXT, "seed" INTEGER, "scenario" TEXT, "petaflow_version" TEXT, "simgrid_version" TEXT, "started_at" TEXT, "message" TEXT);
INSERT INTO "runs" VALUES(1,'two rows','done',1,'{"petaflow":1,"name":"two rows","workloads":[{"type":"trace","file":"/tmp/example/t.csv","start":"0s","queue":false,"noise":false,"combine":"slower"}],"results":{"interval":"1h","detail":"full"},"seed":1,"platform":{},"duration":"unlimited","network":{"model":"flow","payload_share":1},"transfers":{"slots":130,"on_outage":"auto","stages":10000},"rucio":{"source_selection":{"policy":"rucio"},"default_distance":1,"hop_penalty":10,"multihop_tombstone_delay":"2h","retries":3,"access_moves_tombstone":false,"use_poller":false,"repair_after":"1800s","evaluator":{"interval":"30s","batch":100},"injector":{"interval":"60s","batch":100},"repairer":{"interval":"60s","batch":100},"cleaner":{"interval":"60s","batch":200},"transmogrifier":{"interval":"60s","batch":1000},"undertaker":{"interval":"60s","batch":2000},"abacus":{"interval":"10s","batch":"unlimited"},"preparer":{"interval":"60s","batch":100},"throttler":{"interval":"600s","batch":"unlimited"},"submitter":{"interval":"600s","batch":100},"poller":{"interval":"300s","batch":1000},"finisher":{"interval":"30s","batch":1000},"reaper":{"interval":"60s","batch":100,"pause":"120s","need_lifetime":"600s","delete_time":"1s","workers":5,"retry":"600s"}},"faults":{},"cloud":{"link":"internet"}}','0.1.0','3.32','2026-12-24T20:51:17Z',NULL);
INSERT INTO "runs" VALUES(2,'two rows','done',2,'{"petaflow":1,"name":"two rows","workloads":[{"type":"trace","file":"/tmp/example/t.csv","start":"0s","queue":false,"noise":false,"combine":"slower"}],"results":{"interval":"1h","detail":"full"},"seed":2,"platform":{},"duration":"unlimited","network":{"model":"flow","payload_share":1},"transfers":{"slots":130,"on_outage":"auto","stages":10000},"rucio":{"source_selection":{"policy":"rucio"},"default_distance":1,"hop_penalty":10,"multihop_tombstone_delay":"2h","retries":3,"access_moves_tombstone":false,"use_poller":false,"repair_after":"1800s","evaluator":{"interval":"30s","batch":100},"injector":{"interval":"60s","batch":100},"repairer":{"interval":"60s","batch":100},"cleaner":{"interval":"60s","batch":200},"transmogrifier":{"interval":"60s","batch":1000},"undertaker":{"interval":"60s","batch":2000},"abacus":{"interval":"10s","batch":"unlimited"},"preparer":{"interval":"60s","batch":100},"throttler":{"interval":"600s","batch":"unlimited"},"submitter":{"interval":"600s","batch":100},"poller":{"interval":"300s","batch":1000},"finisher":{"interval":"30s","batch":1000},"reaper":{"interval":"60s","batch":100,"pause":"120s","need_lifetime":"600s","delete_time":"1s","workers":5,"retry":"600s"}},"faults":{},"cloud":{"link":"internet"}}','0.1.0','3.32','2026-12-24T20:51:17Z',NULL);
CREATE TABLE site_series (run_id BIGINT NOT NULL, "site" TEXT, "start_s" REAL, "end_s" REAL, "done" INTEGER, "waiting" INTEGER, "queued" INTEGER, "running" INTEGER);
CREATE TABLE stages (run_id BIGINT NOT NULL, "rse" TEXT, "id" INTEGER, "file" TEXT, "bytes" INTEGER, "cartridge" TEXT, "mount" INTEGER, "asked_s" REAL, "online_s" REAL);
CREATE TABLE storage_series (run_id BIGINT NOT NULL, "rse" TEXT, "start_s" REAL, "end_s" REAL, "used_bytes" INTEGER, "read_bytes" REAL, "written_bytes" REAL, "reading" INTEGER, "writing" INTEGER, "queued" INTEGER, "backlog" INTEGER, "deleted_bytes" REAL, "hits" INTEGER, "misses" INTEGER);
INSERT INTO "storage_series" VALUES(1,'A',0.0,15.0,0,3000000000.0,0.0,0,0,0,0,0.0,0,0);
INSERT INTO "storage_series" VALUES(1,'B',0.0,15.0,3000000000,0.0,3000000000.0,0,0,0,0,0.0,0,0);
INSERT INTO "storage_series" VALUES(2,'A',0.0,15.0,0,3000000000.0,0.0,0,0,0,0,0.0,0,0);
INSERT INTO "storage_series" VALUES(2,'B',0.0,15.0,3000000000,0.0,3000000000.0,0,0,0,0,0.0,0,0);
CREATE TABLE tape_series (run_id BIGINT NOT NULL, "rse" TEXT, "start_s" REAL, "end_s" REAL, "mounts" INTEGER, "recalled_bytes" REAL, "written_bytes" REAL, "busy_drives" REAL, "drives" INTEGER, "queued" INTEGER, "waiting" INTEGER, "buffer_bytes" INTEGER, "pinned_bytes" INTEGER, "precious_bytes" INTEGER);
CREATE TABLE traffic (run_id BIGINT NOT NULL, "source" TEXT, "destination" TEXT, "source_host" TEXT, "destination_host" TEXT, "bytes" REAL);
INSERT INTO "traffic" VALUES(1,'A','B','A','B',3000000000.0);
INSERT INTO "traffic" VALUES(2,'A','B','A','B',3000000000.0);
CREATE TABLE transfers (run_id BIGINT NOT NULL, "id" INTEGER, "source" TEXT, "destination" TEXT, "file" TEXT, "bytes" INTEGER, "submitted_s" REAL, "started_s" REAL, "ended_s" REAL, "state" TEXT, "reason" TEXT, "activity" TEXT, "attempt" INTEGER);
INSERT INTO "transfers" VALUES(1,1,'A','B',NULL,1000000000,0.0,0.0,5.0,'done',NULL,NULL,1);
INSERT INTO "transfers" VALUES(1,2,'A','B',NULL,2000000000,5.0,5.0,15.0,'done',NULL,NULL,1);
INSERT INTO "transfers" VALUES(2,1,'A','B',NULL,1000000000,0.0,0.0,5.0,'done',NULL,NULL,1);
INSERT INTO "transfers" VALUES(2,2,'A','B',NULL,2000000000,5.0,5.0,15.0,'done',NULL,NULL,1);
CREATE INDEX metrics_by_run ON metrics (run_id);
CREATE INDEX transfers_by_run ON transfers (run_id);
CREATE INDEX rules_by_run ON rules (run_id);
CREATE INDEX deletions_by_run ON deletions (run_id);
CREATE INDEX risks_by_run ON risks (run_id);
CREATE INDEX decisions_by_run ON decisions (run_id);
CREATE INDEX link_series_by_run ON link_series (run_id);
CREATE INDEX storage_series_by_run ON storage_series (run_id);
CREATE INDEX mounts_by_run ON mounts (run_id);
CREATE INDEX stages_by_run ON stages (run_id);
CREATE INDEX tape_series_by_run ON tape_series (run_id);
CREATE INDEX bills_by_run ON bills (run_id);
CREATE INDEX jobs_by_run ON jobs (run_id);
CREATE INDEX site_series_by_run ON site_series (run_id);
CREATE INDEX forecasts_by_run ON forecasts (run_id);
CREATE INDEX placements_by_run ON placements (run_id);
CREATE INDEX holdups_by_run ON holdups (run_id);
CREATE INDEX traffic_by_run ON traffic (run_id);
CREATE INDEX durations_by_run ON durations (run_id);
CREATE INDEX points_by_run ON points (run_id);
CREATE INDEX notes_by_run ON notes (run_id);
CREATE INDEX origins_by_run ON origins (run_id);
CREATE INDEX inputs_by_run ON inputs (run_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('runs',2);
COMMIT;
