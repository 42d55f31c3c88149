use flo_spec::words_read_by;

#[test]
fn words_lose_their_quotes_and_give_their_values() {
    let words = words_read_by(r#"A=x py 'a b' "c"\ d --in=e|f <g"#);
    assert_eq!(words, ["A=x", "x", "py", "a b", "c d", "--in=e", "e", "f", "g"]);
}

#[test]
fn commands_within_words_are_read_too() {
    assert_eq!(words_read_by(r#"a "$(b c)" `d e` <(f)"#), ["a", "b", "c", "d", "e", "f"]);
}

#[test]
fn targets_comments_and_expansions_are_left_out() {
    let command = "a >t >> t 2>t &>t 2>&1 $x y$x \"${z}\" '$b' # c\nd <<E\ne\nE\nf";
    assert_eq!(words_read_by(command), ["a", "$b", "d", "f"]);
}

#[test]
fn broken_code_is_no_trouble() {
    for opening in ["$(", "\"$(", "${x:-", "((", "`", "'", "\\", "$'\\é", "<<é\n\\é"] {
        words_read_by(&opening.repeat(100_001));
    }
}
