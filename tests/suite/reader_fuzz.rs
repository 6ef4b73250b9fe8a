//! Fuzz targets for the reader of every dialect. `TAIN_FUZZ_ROUNDS` makes the runs longer.

use std::io;
use std::time::Duration;

use tain_compiler::grammar::translate_rule;
use tain_compiler::syntax::{ClauseScanner, Dialect, decode_source, read};
use tain_runtime::internal::{CheckOptions, Source};
use tain_runtime::{Engine, Error};
use tain_vm::atom;

use crate::reader::setting;
use crate::support::{Rng, rounds, sample};

/// Pieces of every dialect's syntax, whole and broken.
const PIECES: &str = r#"a f( ) ( [ ] { } , | . . ! ; X _ #P $X <p> < > <- :- --> - + = \ \\ \+ /\ \/ @ ? ?X ` ' " 'q' "s" 0
    1 0' 0x 2' 1.5 e9 / * /* */ % \x41\ \u ↑ ↓ ← é É ‘ ∀ dynamic mod function( functor( arity( args( -[ /2 solve( call(
    : ^ >> -> 99999999999999999999"#;

struct Texts {
    rng: Rng,
    pieces: Vec<&'static str>,
    sample: Vec<char>,
}

impl Texts {
    fn new(dialect: Dialect) -> Texts {
        let layout = [" ", " ", "\n", "\r", "\t", "\0", "\u{a0}", ". ", ".\n"];
        let sample = sample(dialect);
        let code = sample.lines().filter(|line| !line.starts_with('%')).flat_map(|line| line.chars().chain(['\n']));
        let pieces = PIECES.split_whitespace().chain(layout).collect();
        Texts { rng: Rng::with_seed(dialect as u64), pieces, sample: code.collect() }
    }

    fn piece(&mut self) -> &'static str {
        self.pieces[self.rng.usize(..self.pieces.len())]
    }

    fn soup(&mut self) -> String {
        (0..self.rng.usize(..9)).map(|_| self.piece()).collect::<String>() + " ."
    }

    /// The dialect's sample, with a few short stretches replaced by nothing, a piece or another stretch.
    fn mutant(&mut self) -> String {
        let mut text = self.sample.clone();
        for _ in 0..self.rng.usize(1..5) {
            let [target, model] = [(); 2].map(|()| {
                let start = self.rng.usize(..text.len());
                start..text.len().min(start + self.rng.choice([0, 0, 1, 2, 5, 12]).unwrap())
            });
            let new = if self.rng.bool() { self.piece().chars().collect() } else { text[model].to_vec() };
            text.splice(target, new);
        }
        text.into_iter().collect()
    }
}

#[test]
fn reading_moves_on_keeps_spans_in_the_text_and_ends_where_the_scanner_does() {
    for dialect in Dialect::ALL {
        let (mut arena, mut atoms, mut syntax) = setting(dialect);
        syntax.char_conversions.extend([('é', '\''), ('+', '↑'), ('X', '.')]);
        let (mut texts, mut whole) = (Texts::new(dialect), 0);
        for round in 0..rounds(200) * 50 {
            arena.reset();
            (syntax.strict, syntax.convert_chars) = (texts.rng.u8(..4) == 0, texts.rng.u8(..8) == 0);
            let (text, mut offset) = (if round % 10 == 0 { texts.mutant() } else { texts.soup() }, 0);
            loop {
                let start = offset;
                let Some(result) = read(&arena, &mut atoms, &syntax, &text, &mut offset).transpose() else { break };
                assert!(offset > start, "{dialect:?} is stuck in {text:?}");
                let spans = match &result {
                    Ok(clause) => clause.term.subterms().map(|term| term.span).collect(),
                    Err(error) => vec![error.span],
                };
                let is_inside = spans.iter().all(|span| text.get(span.start as usize..span.end as usize).is_some());
                assert!(is_inside, "{dialect:?} {text:?}");
                let Ok(clause) = result else { continue };
                if let Some([head, body]) = clause.term.unpack(atom::GRAMMAR)
                    && let Ok(rule) = translate_rule(&arena, head, body, &mut (clause.variables.len() as u32))
                {
                    assert!(rule.unpack::<2>(atom::NECK).is_some(), "{dialect:?} {text:?}");
                }
                if !syntax.convert_chars {
                    assert_eq!(
                        ClauseScanner::new(dialect, start).find_end(&text),
                        Some(offset),
                        "{dialect:?} {text:?}"
                    );
                    whole += 1;
                }
            }
        }
        assert!(whole > 0);
    }
}

#[test]
fn a_damaged_source_loads_and_checks_or_says_where_it_is_wrong() {
    for dialect in Dialect::ALL {
        let mut texts = Texts::new(dialect);
        for _ in 0..rounds(200) / 10 {
            let text = texts.mutant();
            let mut engine = Engine::with_memory_limit(64 << 20).unwrap();
            engine.sandbox();
            engine.set_input(io::empty());
            engine.set_output(io::sink());
            engine.set_time_limit(Some(Duration::from_secs(60)));
            let mut findings = match engine.load(Source::Text("mutant", &text), Some(dialect.name())) {
                Ok(()) => Vec::new(),
                Err(Error::Load(faults)) => faults,
                Err(error) => panic!("{dialect:?} {text:?}: {error}"),
            };
            let options = CheckOptions { is_about_modes: true, is_incomplete: false };
            findings.extend(engine.check(None, options).unwrap().findings);
            for finding in findings {
                let place = finding.location.as_ref().filter(|place| place.line > 0 && place.column > 0);
                assert!(place.is_some(), "{dialect:?} {text:?}: {finding}");
            }
        }
    }
}

#[test]
fn any_bytes_decode_to_text_with_plain_line_ends() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..rounds(200) * 25 {
        let starts = [&b""[..], b"\xff\xfe", b"\xef\xbb\xbf", b":- encoding(shift_jis).\n"];
        let mut bytes = rng.choice(starts).unwrap().to_vec();
        bytes.extend((0..rng.usize(..12)).map(|_| if rng.bool() { rng.u8(..) } else { b"\0\r\n."[rng.usize(..4)] }));
        assert!(!decode_source(&bytes).0.contains('\r'), "{bytes:?}");
    }
}

#[test]
fn the_scanner_and_the_reader_split_a_run_of_symbols_alike() {
    for (dialect, text) in
        [(Dialect::Reflective, "dynamic>.\n ."), (Dialect::Reflective, "x = <p>."), (Dialect::Demo, "a = \\/* .")]
    {
        let ((arena, mut atoms, syntax), mut end) = (setting(dialect), 0);
        assert!(read(&arena, &mut atoms, &syntax, text, &mut end).is_ok(), "{text}");
        assert_eq!((end, ClauseScanner::new(dialect, 0).find_end(text)), (text.len(), Some(text.len())), "{text}");
    }
}
