//! What only a real process shows: pipes, a full disk, and the order of its two outputs.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, tain};

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for (command, goal) in [("run", "repeat, catch(writeln(line), _, true), fail"), ("query", "repeat, X = line")] {
        let mut child =
            tain().args([command, "-g", goal]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(first.ends_with("line"));
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_however_the_run_ends() {
    let folder = Folder::with(&[]);
    for ending in ["close(S)", "flush_output(S)", "true", "halt", "format(S, '~*c', [100000, 0'x])"] {
        let goal = format!("open('/dev/full', write, S), write(S, lost), {ending}");
        folder.tain(&["run", "-g", &goal]).expect(2, "").says("cannot write to /dev/full");
    }
    folder.tain(&["run", "-g", "open('/dev/full', write, S), write(S, lost), close(S, [force(true)])"]).expect(0, "");

    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = tain().args(["run", "-g", "write(lost)"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to standard output"));
}

#[test]
fn a_file_left_open_is_flushed_at_the_end() {
    let folder = Folder::with(&[]);
    for (ending, status) in [("true", 0), ("fail", 1), ("throw(up)", 2), ("halt(7)", 7)] {
        folder.tain(&["run", "-g", &format!("open(out, write, S), write(S, {status}), {ending}")]).expect(status, "");
        assert_eq!(std::fs::read_to_string(folder.path("out")).unwrap(), status.to_string());
    }
}

#[test]
fn a_program_on_pipes_answers_each_question_before_the_next() {
    let goal = "repeat, read(X), ( X == end_of_file -> ! ; Y is X, writeln(Y), fail )";
    let mut child = tain()
        .args(["run", "--timeout", "60", "-g", goal])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (question, answer) in [("1 + 1.\n", "2"), ("2 *\n3. ", "6")] {
        input.write_all(question.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn output_and_errors_keep_their_order_in_one_file() {
    let folder = Folder::with(&[]);
    let file = std::fs::File::create(folder.path("both")).unwrap();
    let goal = "write(a), write(user_error, b), write(c)";
    tain().args(["run", "-g", goal]).stdout(file.try_clone().unwrap()).stderr(file).status().unwrap();
    assert_eq!(std::fs::read_to_string(folder.path("both")).unwrap(), "abc");
}

#[test]
fn standard_input_may_be_in_any_usual_encoding() {
    let text = "\u{feff}'é'.\r\nb.";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, b"'\xe9'.\rb."] {
        let goal = "read(A), read(B), read(C)";
        Folder::with(&[]).feed(&["query", "-g", goal], bytes).expect(0, "A = é, B = b, C = end_of_file\n");
    }
}
