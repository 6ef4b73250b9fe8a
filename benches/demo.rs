//! How `demo/2` and abduction grow with the problem: `cargo bench --bench demo [FILTER]`.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use tain_runtime::Engine;

const ASSUMPTIONS: u64 = 20;

fn engine(program: &str) -> Engine {
    let mut engine = Engine::new().unwrap();
    engine.load_text("bench.tn", program).unwrap();
    engine
}

/// Finds all minimal diagnoses of a ripple-carry adder that loses its last carry.
fn diagnosis(criterion: &mut Criterion) {
    let mut engine = engine(include_str!("../examples/demo/diagnosis.tn"));
    let mut group = criterion.benchmark_group("diagnosis");
    for bits in 1..=8 {
        let goal = format!("lost_carry({bits}, Count), Count > 0");
        group.sample_size(10).bench_function(BenchmarkId::from_parameter(bits), |bencher| {
            bencher.iter(|| engine.once(&goal).unwrap().unwrap())
        });
    }
}

/// Invents facts beside a module that has many of the same predicate, each of which they must differ from.
fn invention(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("invention");
    for size in [1_000, 100_000] {
        let mut engine = engine(&format!(
            ":- findall(link(N, Next), ( between(1, {size}, N), Next is -N ), Facts), object_module(links, /\\Facts).
             :- block new_links(-).
             new_links(`[]).
             new_links(`[(link(?A, ?B) :- true) | ?More]) :- constant_(A), constant_(B), new_links(More).
             explain(Nodes) :-
                 Rules = `[all([]), (all([N|Ns]) :- link(N, Next), link(Next, N), all(Ns))],
                 new_links(New), demo(`(links & ?Rules & ?New), /\\all(Nodes)), close_constraints(New)."
        ));
        let goal = format!("numlist(501, {}, _Nodes), explain(_Nodes)", 500 + ASSUMPTIONS);
        group.throughput(Throughput::Elements(ASSUMPTIONS));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(|| engine.once(&goal).unwrap().unwrap())
        });
    }
}

criterion_group!(benches, diagnosis, invention);
criterion_main!(benches);
