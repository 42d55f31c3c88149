use proptest::prelude::*;

use super::*;
use crate::encoding::decode_table;

/// The header and the rows, with `/` between cells.
fn lines(text: &str, wanted: &[&str]) -> Vec<String> {
    let table = read(text, "t.csv", wanted).unwrap_or_else(|flaw| panic!("{text:?}: {flaw:?}"));
    let rows = table.rows.into_iter().map(|row| row.cells);
    [table.columns].into_iter().chain(rows).map(|cells| cells.join("/")).collect()
}

/// With and without the evidence of a wanted column.
#[track_caller]
fn all_give(expected: &[&str], texts: &[&str]) {
    for text in texts {
        assert_eq!(lines(text, &[]), expected, "{text:?}");
        assert_eq!(lines(text, &["id"]), expected, "{text:?} for `id`");
    }
}

#[track_caller]
fn refuses(text: &str, flaw: Flaw, at: &str) {
    let (found, span) = read(text, "t.csv", &[]).expect_err(text);
    assert_eq!((found, &text[span]), (flaw, at), "{text:?}");
}

const CLEAN: [&str; 3] = ["id/city/n", "007/Köln/1", "b/Rome/"];

#[test]
fn any_separator_serves() {
    for separator in [",", ";", "\t", "|"] {
        let table = "id,city,n\n007,Köln,1\nb,Rome,\n".replace(',', separator);
        all_give(&CLEAN, &[&table, &format!("sep={separator}\n{table}")]);
    }
    all_give(&["id/n", "a, b/1,5", "c/2,5"], &["id;n\na, b;1,5\nc;2,5\n"]);
    all_give(&["id/tags", "1/a;b", "2/c;d"], &["id,tags\n1,a;b\n2,c;d\n"]);
}

#[test]
fn padding_of_any_kind_is_dropped() {
    all_give(
        &CLEAN,
        &[
            "id , city\u{a0}, n\n 007,\u{a0}Köln , 1\nb, \"Rome\" ,",
            "\n,,\nid,city,n\n\n007,Köln,1\n  \n,,\nb,Rome,\n,,\n\n",
            "id,city,n,,\n007,Köln,1,,\nb,Rome,,,\n",
            "id,city,n\n007,Köln,1,\nb,Rome,,\n",
            ",,id,city,n\n,,007,Köln,1\n,,b,Rome,\n",
            "id,city,n\n007,Köln,1\nb,Rome",
            "id,city,n\n007,Köln,1\nb,Rome,\n\x1a",
        ],
    );
}

#[test]
fn quotes_hold_anything() {
    all_give(
        &CLEAN,
        &[
            "\"id\";\"city\";\"n\"\n\"007\";\"Köln\";\"1\"\n\"b\";\"Rome\";\"\"\n",
            "id,city,n\n=\"007\",Köln,1\nb,Rome,\n",
            "id,city,n\n\"=\"\"007\"\"\",Köln,1\nb,Rome,\n",
        ],
    );
    all_give(
        &["id/x", "a,\n\"b\"/ c ", "5\" disk/\"Big\" Ben"],
        &["id,x\n\"a,\n\"\"b\"\"\",\" c \"\n5\" disk,\"Big\" Ben"],
    );
}

#[test]
fn titles_are_skipped() {
    let titles = [
        "Samples\n",
        "Samples\n\n",
        "Samples,,\n,,\n",
        "Samples,,\n",
        "Samples\nMay 2024\n",
        "Samples, final\n",
        "Samples, final\n\n",
        "\"Samples, final\",,\n",
        "Samples,final\n",
        "# a,\"b\n# c, d, e\n",
        "#made by hand\n",
        "#a,b,c\n",
        "Date,2024-05-01\nBy,me\n\n",
        "id\n",
    ];
    for title in titles {
        let text = format!("{title}id,city,n\n007,Köln,1\nb,Rome,\n");
        all_give(
            &CLEAN,
            &[
                &text,
                &text.replace(',', ";"),
                &format!("{title}id\tcity\tn\n007\tKöln\t1\nb\tRome\n"),
            ],
        );
    }
}

#[test]
fn a_header_may_start_with_a_hash() {
    all_give(&["id/n", "a/1"], &["## v1\n#id\tn\na\t1\n", "# id,n\na,1\n"]);
    all_give(&["#/id", "1/a"], &["#,id\n1,a\n"]);
}

#[test]
fn row_labels_are_dropped() {
    all_give(
        &["id/n", "a/5", "b/6"],
        &[
            ",id,n\n0,a,5\n1,b,6\n",
            "\"\",\"id\",\"n\"\n\"1\",\"a\",5\n\"2\",\"b\",6\n",
            "\"id\",\"n\"\n\"1\",\"a\",5\n\"2\",\"b\",6\n",
            "id\tn\nx\ta\t5\ny\tb\t6\n",
        ],
    );
}

#[test]
fn a_table_may_have_one_column_or_no_rows() {
    all_give(
        &["id", "a", "b"],
        &["id\na\nb", "id,\na,\nb,\n", ",id\n0,a\n1,b\n", "# All\nid\na\n\nb\n"],
    );
    all_give(&["id", "a, b", "c|d"], &["id\n\"a, b\"\nc|d\n"]);
    all_give(&["id/n"], &["id,n", "Samples\n\nid;n\n"]);
    all_give(&["id/2023/2024", "a/1/2"], &["id,2023,2024\na,1,2\n"]);
}

#[test]
fn wanted_columns_settle_what_is_unclear() {
    for title in ["My samples\n", "Samples\n\n", "Samples, final\n"] {
        let text = format!("{title}id\na\n");
        refuses(&text, Flaw::TitleOrHeader, title.trim());
        assert_eq!(lines(&text, &["id"]), ["id", "a"]);
    }
    refuses("Samples, final\nid,x\na,b\n", Flaw::TitleOrHeader, "Samples, final");
    assert_eq!(lines("Samples, final\nid,x\na,b\n", &["id"]), ["id/x", "a/b"]);
    refuses("Samples,final\n\nid,n\na,1\n", Flaw::TitleOrHeader, "Samples,final");
    assert_eq!(lines("Who,,What\nid,x,y\na,b,c\n", &["id"]), ["id/x/y", "a/b/c"]);
    refuses("id;a,b\n1;2,3\n", Flaw::TwoSeparators(b',', b';'), "id;a,b");
    assert_eq!(lines("id;a,b\n1;2,3\n", &["id"]), ["id/a,b", "1/2,3"]);
    assert_eq!(read("id\ta,b\n1\t2,3\n", "T.TSV", &[]).unwrap().columns, ["id", "a,b"]);
}

#[test]
fn a_cell_that_equals_a_wanted_name_costs_no_rows() {
    assert_eq!(lines("k,v\na,b\nid,c\n", &["id"]), ["k/v", "a/b", "id/c"]);
}

#[test]
fn what_is_broken_is_named_at_its_line() {
    let three = || Flaw::TooManyCells { found: 3, expected: 2 };
    refuses("id,n\na,1\nb,2,x\n", three(), "b,2,x");
    refuses("id,n\na,1,5\nb,2,5\n", three(), "a,1,5");
    refuses("id\na\nb\nc,d\n", Flaw::TooManyCells { found: 2, expected: 1 }, "c,d");
    refuses(
        &format!("id\tn\n{}x\t1\n", (0..200).map(|it| format!("{it}\ta\t1\n")).collect::<String>()),
        Flaw::NoLabel,
        "x\t1",
    );
    refuses("id,,n\na,x,1\n", Flaw::UnnamedColumn(2), "a,x,1");
    refuses("id,n,id \n", Flaw::RepeatedColumn("id".into()), "id,n,id ");
    refuses("id,n\na,\"x\nb,y\n", Flaw::UnclosedQuote, "\"x");
    refuses("id,n\na,\"x\nb,\"y\"\n", Flaw::UnclosedQuote, "\"x");
    refuses("id;\"n\na;1\n", Flaw::UnclosedQuote, "\"n");
    refuses("id,n\na,1\nb;2\n", Flaw::OtherSeparator(b';'), "b;2");
    for text in ["", " \n\n", ",,\n", "# nothing\n"] {
        refuses(text, Flaw::Empty, "");
    }
    for (text, at) in [("a,1\nb,2\n", "a,1"), ("1\n2\n", "1"), ("a,x\nb,x\n", "a,x")] {
        refuses(text, Flaw::NoHeader, at);
    }
}

#[test]
fn lines_that_are_no_data_are_refused() {
    for footer in ["Total,3", "Sum:,", "(2 rows)", "Exported by me,"] {
        refuses(&format!("id,n\na,1\nb,2\n{footer}\n"), Flaw::Footer, footer);
    }
    assert_eq!(lines("id,n\na,1\ntotal,7\n", &[]).len(), 3);
    refuses("id,n\na,1\nid,n\nb,2\n", Flaw::RepeatedHeader, "id,n");
    refuses("id,n\n# a,1\nb,2\n", Flaw::Comment, "# a,1");
    refuses("id,n\n,mg\nb,2\n", Flaw::Units, ",mg");
    refuses("```csv\nid,n\n```\n", Flaw::Markdown, "```csv");
    refuses("|id|n|\n|---|---|\n|a|1|\n", Flaw::Markdown, "|---|---|");
}

#[test]
fn a_row_knows_its_place() {
    let text = "id,n\n\n\"a\nb\",1\n";
    assert_eq!(&text[read(text, "", &[]).unwrap().rows[0].span.clone()], "\"a\nb\",1");
}

#[test]
fn size_is_limited() {
    let flaw = |text: String| read(&text, "", &[]).map(drop).unwrap_err().0;
    let header = |width| (0..width).map(|it| format!("c{it},")).collect::<String>();
    assert_eq!(flaw(format!("id\n{}", "a\n".repeat(MOST_ROWS + 1))), Flaw::TooManyRows);
    assert_eq!(flaw(header(MOST_COLUMNS + 1)), Flaw::TooManyColumns);
    assert_eq!(flaw(format!("{}\n{}", header(10_000), "a,b\n".repeat(10_000))), Flaw::TooSparse);
}

#[test]
fn workbooks_are_recognised() {
    assert_eq!(check_kind(b"PK\x03\x04\x14"), Err(Flaw::Workbook));
    assert_eq!(check_kind(b"\xd0\xcf\x11\xe0\xa1"), Err(Flaw::OldWorkbook));
    assert_eq!(check_kind(b"\x1f\x8b\x08"), Err(Flaw::Gzip));
    assert_eq!(check_kind(b"PK,name\n"), Ok(()));
    assert_eq!(Flaw::Workbook.help(), "save it as CSV");
}

#[test]
fn tables_in_windows_1252_are_decoded() {
    let table = "Größe;Conceição;Hämäläinen;Þórður\n5 µg/m³;±2 °C;3 €;«Été»\nNESCAFÉ®;äöüß;½;x\n";
    let saved = format!("{}\x1a", table.replace('\n', "\r\n"));
    let bytes = encoding_rs::WINDOWS_1252.encode(&saved).0;
    let (text, fault) = decode_table(&bytes);
    assert_eq!((without_end_mark(&text), fault.is_some()), (table, false));
}

proptest! {
    #[test]
    fn any_text_gives_full_rows_or_a_flaw_within_it(text in "(sep=)?[ab1é,;\t|\"=# \n]{0,40}") {
        match read(&text, "", &["a"]) {
            Ok(table) => prop_assert!(table.rows.iter().all(|it| it.cells.len() == table.columns.len())),
            Err((_, span)) => prop_assert!(text.get(span).is_some()),
        }
    }
}
