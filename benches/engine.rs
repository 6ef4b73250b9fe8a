//! How long reading, compiling, starting, loading an image and running take: `cargo bench [FILTER]`.

use std::path::{Path, PathBuf};
use std::{fs, hint};

use bumpalo::Bump;
use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use tain_compiler::syntax::{Syntax, read};
use tain_runtime::Engine;
use tain_runtime::internal::Detail;
use tain_vm::Atoms;

/// The programs in `benches/programs/`. Each defines `top/0`, which checks its own result.
fn programs() -> Vec<PathBuf> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Two sources to load: 3,000 rules with control constructs and arithmetic, and a table of 20,000 facts.
fn sources() -> [(&'static str, String); 2] {
    let rules = (0..1000).map(|n| {
        format!(
            "walk{n}([], Sum, Sum).
             walk{n}([X|Xs], Sum0, Sum) :- ( X > {n} -> Sum1 is Sum0 + X ; Sum1 = Sum0 ), !, walk{n}(Xs, Sum1, Sum).
             walk{n}(node(L, _, R), Sum0, Sum) :- \\+ L = R, walk{n}(L, Sum0, Sum1), walk{n}(R, Sum1, Sum).\n"
        )
    });
    let facts = (0..20_000).map(|n| format!("order({n}, customer{}, 'Item {}', {}.5).\n", n % 500, n % 77, n % 90));
    [("rules", rules.collect()), ("facts", facts.collect())]
}

fn new_engine() -> Engine {
    Engine::new().unwrap()
}

fn reading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("read");
    for (name, text) in sources() {
        let (mut atoms, mut arena) = (Atoms::default(), Bump::new());
        let syntax = Syntax::new(&mut atoms);
        group.throughput(Throughput::Bytes(text.len() as u64)).bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut offset = 0;
                while hint::black_box(read(&arena, &mut atoms, &syntax, &text, &mut offset).unwrap()).is_some() {
                    arena.reset();
                }
            })
        });
    }
}

/// Predicates are compiled when they are first needed, and saving an image needs them all.
fn build(mut engine: Engine, text: &str) -> Vec<u8> {
    engine.load_text("source.pl", text).unwrap();
    engine.save(None, &mut |_, _| {}).unwrap()
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for (name, text) in sources() {
        group.throughput(Throughput::Bytes(text.len() as u64)).bench_function(name, |bencher| {
            bencher.iter_batched(new_engine, |engine| build(engine, &text), BatchSize::PerIteration)
        });
    }
}

fn loading_images(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load_image");
    group.bench_function("library", |bencher| bencher.iter(|| new_engine().once("append([a], [b], _)").unwrap()));
    for (name, text) in sources() {
        let image = build(new_engine(), &text);
        let load = |engine: &mut Engine| engine.load_image(image.as_slice()).unwrap();
        group.bench_function(name, |bencher| bencher.iter_batched_ref(new_engine, load, BatchSize::PerIteration));
    }
}

fn running(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    for path in programs() {
        let mut engine = new_engine();
        engine.load_file(&path).unwrap();
        group.bench_function(path.file_stem().unwrap().to_string_lossy(), |bencher| {
            bencher.iter(|| engine.open("top", &[], Detail::Nothing).unwrap().next().expect("top/0 failed").unwrap())
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = reading, compiling, loading_images, running
}
criterion_main!(benches);
