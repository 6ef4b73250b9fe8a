//! A Rust program that plans routes in Prolog, over roads that only Rust knows.
//!
//! Run it with `cargo run -p tain-runtime --example embed`.

use std::time::Duration;

use tain_runtime::{Engine, Error, Value};

const ROADS: [(&str, &str, i64); 4] =
    [("Ayr", "Perth", 95), ("Ayr", "Oban", 125), ("Perth", "Tain", 145), ("Oban", "Tain", 150)];

const RULES: &str = "
    route(Place, Place, [Place], 0).
    route(From, To, [From|Stops], Miles) :-
        road(From, Next, First),
        route(Next, To, Stops, Rest),
        Miles is First + Rest.
";

fn main() -> Result<(), Error> {
    let mut engine = Engine::with_memory_limit(64 << 20)?;
    engine.set_time_limit(Some(Duration::from_secs(5)));
    engine.sandbox();
    engine
        .register("road", |_: [Value; 3]| Ok(ROADS.map(|(from, to, miles)| [from.into(), to.into(), miles.into()])))?;
    engine.load_text("rules.pl", RULES)?;

    for answer in engine.query_with("route(From, 'Tain', Stops, Miles)", &[("From", "Ayr".into())])? {
        let answer = answer?;
        let stops: Vec<&str> = answer["Stops"].as_list().into_iter().flatten().filter_map(Value::as_atom).collect();
        println!("{} miles: {}", answer["Miles"], stops.join(", "));
    }
    Ok(())
}
