//! The profile as JSON, whose fields `docs/profiling.md` lists and which keep their meaning.

use serde_json::{Value, json};
use tain_runtime::internal::profile::{Counts, Place, Profile, Row};

pub fn value(profile: &Profile) -> Value {
    let peaks: Value = profile.peaks.iter().copied().collect();
    let opcodes = profile.opcodes.iter().map(|(name, count)| json!({"name": name, "count": count}));
    let pairs = profile.opcode_pairs.iter().map(|([a, b], count)| json!({"first": a, "second": b, "count": count}));
    json!({
        "seconds": profile.seconds,
        "samples": profile.samples.len(),
        "predicates": profile.rows.iter().map(|row| predicate(profile, row)).collect::<Value>(),
        "collector": {
            "collections": profile.collections,
            "seconds": profile.collection_time.as_secs_f64(),
            "freed_bytes": profile.collected_bytes,
        },
        "peak_bytes": peaks,
        "opcodes": opcodes.collect::<Value>(),
        "opcode_pairs": pairs.collect::<Value>(),
    })
}

fn predicate(profile: &Profile, row: &Row) -> Value {
    let edges = |others: &[(usize, f64)]| -> Value {
        others.iter().map(|&(other, seconds)| json!({"name": profile.rows[other].name, "seconds": seconds})).collect()
    };
    let clauses = row.clauses.iter().map(|clause| {
        let fields = json!({"number": clause.number, "self_seconds": clause.self_seconds});
        completed(profile, fields, clause.place, clause.counts)
    });
    let fields = json!({
        "name": row.name,
        "kind": row.kind.name(),
        "self_seconds": row.self_seconds,
        "total_seconds": row.total_seconds,
        "callers": edges(&row.callers),
        "callees": edges(&row.callees),
        "clauses": clauses.collect::<Value>(),
    });
    completed(profile, fields, row.place, row.counts)
}

/// `fields` with those that predicates and clauses have in common.
fn completed(profile: &Profile, mut fields: Value, place: Option<Place>, counts: Counts) -> Value {
    fields["file"] = json!(place.map(|place| &profile.sources[place.source].name));
    fields["line"] = json!(place.map(|place| place.line));
    for (name, count) in Counts::NAMES.into_iter().zip(counts.values()) {
        fields[name] = json!(profile.is_counted.then_some(count));
    }
    fields
}
