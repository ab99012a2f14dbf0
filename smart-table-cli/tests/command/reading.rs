//! Declarations, files as people save them, and what bad files are told.

use crate::common::*;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};
use smart_table_cli::{ErrorKind, Instance, Options};
use std::io::{Read, Write};

#[test]
fn arrays_have_mixed_domains_holes_and_copies() {
    let variables = "<array id='a' size='[2][2]'><domain for='a[0][]'>1</domain><domain for='a[1][1]'>2 4..5</domain></array>\
        <array id='b' size='[2][2]' as='a'/>\
        <array id='c' size='[3]' startIndex='1'><domain for='c[2]'>7</domain><domain for='others'>-1</domain></array>\
        <var id='d'>3</var><var id='e' as='d'/>";
    let (model, posted) = load(
        file(
            variables,
            "<sum><list>a[][] c[1..2]</list><condition>(eq,12)</condition></sum>",
        ),
        Options::default(),
    )
    .unwrap();
    let described = posted.variables().map(|variable| {
        format!(
            "{}={}{}",
            variable.name(),
            joined(variable.values().values(), ","),
            if variable.var().is_some() { "!" } else { "" }
        )
    });
    assert_eq!(
        joined(described, " "),
        "a[0][0]=1! a[0][1]=1! a[1][1]=2,4,5! b[0][0]=1 b[0][1]=1 b[1][1]=2,4,5 c[1]=-1! c[2]=7! c[3]=-1 d=3 e=3"
    );
    assert_eq!(model.solutions().count(), 1);
}

#[test]
fn compact_matrices_keep_their_shape() {
    let cube = "<array id='x' size='[2][2][3]'>0..5</array>";
    let values = "<instantiation><list>x[][0][] x[][1][]</list><values>0x6 0 1 2 3 4 5</values></instantiation>";
    let element =
        "<element><matrix>x[][1][1..2]</matrix><index>i j</index><value>4</value></element>";
    let all = solutions(file(
        &format!("<var id='i'>0..5</var><var id='j' as='i'/>{cube}"),
        &format!("{values}{element}"),
    ));
    assert_eq!(all, [[1, 0, 0, 0, 0, 0, 1, 2, 0, 0, 0, 3, 4, 5]]);
}

#[test]
fn an_empty_domain_leaves_no_solution_even_if_unconstrained() {
    assert!(
        load(file("<var id='x'/>", ""), Options::default())
            .unwrap()
            .0
            .solve()
            .is_none()
    );
    assert!(
        solutions(file(
            "<var id='x'/><var id='y'>0..3</var>",
            "<intension>eq(mul(x,y),div(y,x))</intension>"
        ))
        .is_empty()
    );
}

fn table(tuples: &str) -> String {
    file(
        "<array id='x' size='[2]' note='été'>0..3</array>",
        &format!(
            "<extension type='hybrid-2'><list>x[]</list><supports>{tuples}</supports></extension>"
        ),
    )
}

const CLEAN: &str = "(﹤1,≠c0)(≥3,≤1)(1,﹥c0+1)";

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut writer = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_solutions() {
    let clean = table(CLEAN);
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let declared =
        |name: &str, text: &str| format!("<?xml version=\"1.0\" encoding=\"{name}\"?>\n{text}");
    let typed = table("(&lt;1,!=c0)(>=3,&lt;=1)(1,>c0+1)");
    let mut lzma =
        LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).unwrap();
    lzma.write_all(clean.as_bytes()).unwrap();
    let variants: [Vec<u8>; 16] = [
        format!("\u{FEFF}{clean}").into(),
        utf16(
            &format!("\u{FEFF}{}", declared("UTF-16", &clean)),
            u16::to_le_bytes,
        ),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        declared("ISO-8859-1", &typed)
            .chars()
            .map(|character| character as u8)
            .collect(),
        declared("UTF-16", &clean).into(),
        format!(
            "<!DOCTYPE instance>\n{}<!-- end -->",
            clean.replace('\n', "\r\n")
        )
        .into(),
        typed.into(),
        table("(<1,!=c0)(>= 3,<=1)(=1,&gt;c0+1)").into(),
        table("<![CDATA[(<1,!=c0)(>=3,]]>&#x2264;1)(1,&#65125;c0+1)").into(),
        table("( ﹤ 1 ,\r\n\t≠ c0 ) <!-- (2,2) --> (≥3,<!-- < -->≤1)\n(1,\u{A0}﹥c0 + 1)").into(),
        table(&format!("{}{}", " ".repeat(100_000), CLEAN.repeat(5000))).into(),
        table(&"(<1,!=c0)(>=3,<=1)(1,>c0+1)".repeat(5000)).into(),
        xz(clean.as_bytes()),
        [xz(&clean.as_bytes()[..50]), xz(&clean.as_bytes()[50..])].concat(),
        lzma.finish().unwrap(),
    ];
    for variant in variants.into_iter().chain([clean.into()]) {
        assert_eq!(
            solutions(variant),
            [[0, 1], [0, 2], [0, 3], [1, 3], [3, 0], [3, 1]]
        );
    }
}

const VARIABLES: &str =
    "<array id='x' size='[2]'>0..3</array><var id='s' type='symbolic'>a b</var>";

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, kind: ErrorKind, message: &str) {
    let error = refusal(bytes);
    assert!(error.to_string().starts_with(message), "{error}");
    assert_eq!(error.kind(), kind, "{error}");
}

#[test]
fn malformed_tuples_are_located() {
    for (tuples, message) in [
        (
            "(0,1)\n  (≥1,2,3)",
            "5:3: this tuple has 3 cells, but the width of the table is 2",
        ),
        ("\n(≥1,≤2)<!-- c -->(1)", "5:18: this tuple has 1 cell,"),
        ("\n(&lt;1,c2)", "5:8: the column c2 is out of range"),
        (
            "\r\n(0,9223372036854775808)",
            "5:4: the number 9223372036854775808 is too large",
        ),
        (
            "\n<![CDATA[(0,y)]]>",
            "5:13: expected a cell of a tuple, found `y)`",
        ),
        ("\r\r\n\r(0,?)", "7:4: expected a cell"),
        ("\n(0,1 2)", "5:6: expected `,` or `)`"),
        ("\n(0,1.5)", "5:5: expected `,` or `)`"),
        ("\n(0,3..1)", "5:5: the range 3..1 runs backwards"),
        ("\n(0,1)&bad;", "5:6: unknown entity"),
        (
            "\n(0,\u{1B}[2J)",
            "5:4: expected a cell of a tuple, found `\\u{1b}[2J)`",
        ),
    ] {
        assert_refused(table(tuples), ErrorKind::Malformed, message);
    }
}

#[test]
fn malformed_constraints_are_located() {
    for (constraint, message) in [
        (
            "<intension>eq(x[0],y)</intension>",
            "4:20: unknown variable `y`",
        ),
        (
            "<intension>eq(x[2],1)</intension>",
            "4:17: the index 2 of `x` is out of range 0..1",
        ),
        ("<intension>eq(x,1)</intension>", "4:16: `x` takes 1 index"),
        (
            "<intension>sub(x[0],1,2)</intension>",
            "4:12: `sub` takes 2 operands, not 3",
        ),
        (
            "<intension>eq(x[0],1) eq(x[1],1)</intension>",
            "4:23: expected nothing more",
        ),
        (
            "<intension>eq(s,1)</intension>",
            "4:12: `eq` mixes symbolic values with integers",
        ),
        (
            "<intension>lt(s,a)</intension>",
            "4:12: `lt` needs integers",
        ),
        (
            "<intension>in(x[0],2)</intension>",
            "4:12: `in` needs a set",
        ),
        (
            "<intension>eq(%0,1)</intension>",
            "4:15: this parameter has no argument",
        ),
        (
            "<sum><list>x[]</list></sum>",
            "4:1: <sum> needs a <condition>",
        ),
        (
            "<sum><list>x[]</list><coeffs>1</coeffs></sum>",
            "4:1: <sum> has a <coeffs> of length 1, where it needs 2",
        ),
        (
            "<group><intension>eq(%0,%1)</intension>\n<args>x[0]</args></group>",
            "5:1: the template takes 2 arguments, not 1",
        ),
        (
            "<group><extension><list>%...</list><supports>(0,1)</supports></extension>\n<args>x[]</args>\n<args>x[] x[0]</args></group>",
            "4:46: this tuple has 2 cells, but the width of the table is 3 (for the arguments of line 6)",
        ),
        ("<allDifferent>x[]</allEqual>", "4:18: bad XML"),
        ("eq(x[0],1)", "4:1: expected an element"),
    ] {
        assert_refused(file(VARIABLES, constraint), ErrorKind::Malformed, message);
    }
}

#[test]
fn malformed_files_are_located() {
    let whole = table(CLEAN);
    assert_refused("", ErrorKind::Malformed, "1:1: the file has no <instance>");
    assert_refused(
        "<html></html>",
        ErrorKind::Malformed,
        "1:1: <html> is not <instance>",
    );
    assert_refused(
        whole.replace("</instance>\n", ""),
        ErrorKind::Malformed,
        "6:1: the file ends inside the <instance> of line 1",
    );
    assert_refused(
        whole.repeat(2),
        ErrorKind::Malformed,
        "7:1: <instance> comes after the end",
    );
    assert_refused(
        b"<instance>\n<!-- \xE9t\xE9 -->",
        ErrorKind::Malformed,
        "2:6: these bytes are not UTF-8",
    );
    assert_refused(
        file("<var id='x'>1</var><var id='x'>1</var>", ""),
        ErrorKind::Malformed,
        "2:31: <var> declares `x` a second time",
    );
    assert_refused(
        &xz(whole.as_bytes())[..60],
        ErrorKind::Unreadable,
        "cannot decompress",
    );
}

#[test]
fn what_is_not_read_is_named_with_its_line() {
    for (constraint, message) in [
        ("<tree>x[]</tree>", "4:1: <tree> is not supported"),
        (
            "<block><group>\n<grammar/></group></block>",
            "5:1: <grammar> is not supported",
        ),
        (
            "<intension reifiedBy='x[0]'>eq(x[1],1)</intension>",
            "4:1: the attribute `reifiedBy` of <intension>",
        ),
        (
            "<intension>eq(sqrt(x[0]),1)</intension>",
            "4:15: the operator `sqrt`",
        ),
        (
            "<allDifferent><set>x[]</set></allDifferent>",
            "4:15: <set> in <allDifferent>",
        ),
        (
            "<allDifferent><list step='2'>x[]</list></allDifferent>",
            "4:15: the attribute `step` of <list>",
        ),
        (
            "<extension type='soft'><list>x[]</list><supports/></extension>",
            "4:1: <extension type=\"soft\">",
        ),
        (
            "<extension><list>x[]</list><conflicts/><supports/></extension>",
            "4:40: a further <supports>",
        ),
    ] {
        assert_refused(file(VARIABLES, constraint), ErrorKind::Unsupported, message);
    }
    let objectives = |inner: &str| {
        file(VARIABLES, "").replace(
            "</instance>",
            &format!("<objectives>{inner}</objectives></instance>"),
        )
    };
    assert_refused(
        objectives("<minimize type='median'>x[]</minimize>"),
        ErrorKind::Unsupported,
        "6:13: <minimize type=\"median\">",
    );
    assert_refused(
        objectives(&"<minimize>x[0]</minimize>".repeat(2)),
        ErrorKind::Unsupported,
        "6:38: <minimize> as a second",
    );
    assert_refused(
        file("<var id='r' type='real'/>", ""),
        ErrorKind::Unsupported,
        "2:12: <var type=\"real\">",
    );
    assert_refused(
        file("<var id='n'>0..+infinity</var>", ""),
        ErrorKind::Unsupported,
        "2:27: an infinite bound",
    );
    assert_refused(
        table(CLEAN).replace("\"CSP\"", "\"WCSP\""),
        ErrorKind::Unsupported,
        "1:1: <instance type=\"WCSP\">",
    );
}

#[test]
fn input_past_a_limit_is_refused() {
    let many = "<array id='x' size='[100000]'>0 1</array>";
    let mut greedy_dictionary = vec![0x5D, 0, 0, 0, 0x40];
    greedy_dictionary.extend([0xFF; 8].into_iter().chain([0; 16]));
    for bytes in [
        file(
            "<array id='x' size='[100000][100000][100000][100000]'>0</array>",
            "",
        )
        .into_bytes(),
        file(VARIABLES, &"<block>".repeat(100_000)).into(),
        file(
            VARIABLES,
            &format!("<intension>{}</intension>", "not(".repeat(100_000)),
        )
        .into(),
        file(VARIABLES, "<allDifferent>0x9999999999999</allDifferent>").into(),
        file(VARIABLES, "<allDifferent>0..9999999999999</allDifferent>").into(),
        file(many, "<intension>ne(x[])</intension>").into(),
        file(
            many,
            "<slide><list collect='50000'>x[]</list><allEqual>%...</allEqual></slide>",
        )
        .into(),
        format!(
            "<!DOCTYPE instance [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]>{}",
            table(CLEAN)
        )
        .into(),
        greedy_dictionary,
    ] {
        let error = refusal(bytes);
        assert!(
            error.kind() == ErrorKind::TooLarge && error.to_string().contains("limit"),
            "{error}"
        );
    }
    let endless_comment = b"<instance><!--".chain(std::io::repeat(b'a'));
    assert_eq!(
        Instance::read(endless_comment).unwrap_err().kind(),
        ErrorKind::TooLarge
    );
}

#[test]
fn a_compressed_file_is_measured_before_it_fills_the_memory() {
    let start = xz(table("@").split('@').next().unwrap().as_bytes());
    let tuples = xz("(0,0)".repeat(1 << 20).as_bytes());
    // The fault at 50 MB is never reached.
    let bomb = [start, tuples.repeat(10), xz(b"</oops>"), tuples.repeat(200)].concat();
    assert!(
        refusal(bomb)
            .to_string()
            .contains("larger than the limit of 1 GiB")
    );
}

#[test]
fn lzma_is_recognised_whatever_its_properties() {
    let clean = table(CLEAN);
    for (lc, lp, pb) in [(0, 0, 0), (3, 0, 2), (4, 0, 0), (1, 2, 4), (8, 4, 4)] {
        for dict_size in [4096, 5000, 1 << 16, 3 << 19] {
            for size in [None, Some(clean.len() as u64)] {
                let mut options = LzmaOptions::with_preset(0);
                (options.lc, options.lp, options.pb) = (lc, lp, pb);
                options.dict_size = dict_size;
                let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, size).unwrap();
                writer.write_all(clean.as_bytes()).unwrap();
                let mut packed = writer.finish().unwrap();
                // The writer rounds the size up, which other programs do not.
                packed[1..5].copy_from_slice(&dict_size.to_le_bytes());
                assert_eq!(solutions(packed), solutions(&clean), "{options:?}");
            }
        }
    }
}

#[test]
fn a_doctype_is_refused_only_if_it_changes_the_content() {
    let with = |doctype: &str| format!("<!DOCTYPE instance {doctype}>{}", table(CLEAN));
    for harmless in [
        "[ <!-- c --> ]",
        "[ <!-- it's no <!ENTITY a 'b'> --> <?note <!ENTITY ?> ]",
        "[ <!ELEMENT instance ANY> <!ATTLIST var id ID #REQUIRED> <!NOTATION n SYSTEM 'n'> ]",
        "SYSTEM '<!ENTITY.dtd'",
    ] {
        assert_eq!(solutions(with(harmless)), solutions(table(CLEAN)));
    }
    for harmful in [
        "[ <!-- ' --> <!ENTITY a 'b'> ]",
        "SYSTEM '<!--' [ <!ENTITY % a 'b'> <!-- c --> ]",
        "[ <!ATTLIST array startIndex CDATA '1'> ]",
    ] {
        assert_refused(with(harmful), ErrorKind::TooLarge, "1:1: a DOCTYPE that");
    }
}

#[test]
fn a_matrix_may_have_further_axes_of_one_cell() {
    let element = |size: &str, cells: usize| {
        let all = "[]".repeat(size.matches('[').count());
        file(
            &format!(
                "<var id='i'>0..9</var><var id='j' as='i'/><array id='x' size='{size}'>0..9</array>"
            ),
            &format!(
                "<instantiation><list>x{all}</list><values>1..{cells}</values></instantiation>\n\
                 <element><matrix>x{all}</matrix><index>i j</index><value>{cells}</value></element>"
            ),
        )
    };
    for (size, rows, columns) in [
        ("[3][1][1]", 3, 1),
        ("[1][1][3]", 1, 3),
        ("[1][1][1]", 1, 1),
        ("[1][2][3]", 2, 3),
        ("[2][1][3]", 2, 3),
        ("[1][2][3][1]", 2, 3),
    ] {
        let all = solutions(element(size, rows * columns));
        let last_cell = [rows as i64 - 1, columns as i64 - 1];
        assert_eq!((all.len(), &all[0][..2]), (1, &last_cell[..]), "{size}");
    }
    for (size, cells, message) in [
        (
            "[1][3][1]",
            3,
            "5:18: this matrix may be one row or one column",
        ),
        ("[2][2][2]", 8, "5:18: a matrix has two dimensions"),
    ] {
        assert_refused(element(size, cells), ErrorKind::Malformed, message);
    }
}

#[test]
fn as_joins_variables_arrays_and_domains_in_any_way() {
    let first = "<var id='v'>7</var>\
        <array id='x' size='[2]'><domain id='d' for='x[0]'>1</domain><domain for='others'>2</domain></array>\n";
    let copies = "<array id='y' size='[3]'><domain for='y[0]' as='d' id='e'/><domain for='y[1]' as='v'/><domain for='others' as='e'/></array>\
        <var id='w' as='d'/><array id='z' size='[2]' as='e'/>";
    assert_eq!(
        solutions(file(&format!("{first}{copies}"), "")),
        [[7, 1, 2, 1, 7, 1, 1, 1, 1]]
    );
    for (domain, message) in [
        (
            "as='nothing'>",
            "is declared as the unknown variable or domain `nothing`",
        ),
        ("as='x'>", "cannot take the mixed domains of `x`"),
        ("as='d'>3", "has both `as` and a domain of its own"),
    ] {
        let array = format!("<array id='y' size='[3]'><domain for='y[]' {domain}</domain></array>");
        let xml = file(&format!("{first}{array}"), "");
        assert_refused(
            xml,
            ErrorKind::Malformed,
            &format!("3:26: <domain> {message}"),
        );
    }
}

#[test]
fn a_solution_may_be_posted_back() {
    let posted = |attributes: &str, values: &str| {
        file(
            "<array id='x' size='[3]'>0 1</array>",
            &format!(
                "<instantiation {attributes}><list>x[]</list><values>{values}</values></instantiation>"
            ),
        )
    };
    for attributes in ["type='solution'", "id='best' type='optimum' cost='-7'"] {
        assert_eq!(solutions(posted(attributes, "0 1x2")), [[0, 1, 1]]);
    }
    assert_eq!(solutions(posted("", "1 * 0")), [[1, 0, 0], [1, 1, 0]]);
    assert_eq!(solutions(posted("", "*x3")).len(), 8);
    assert_refused(
        posted("type='nogood'", "0 1 1"),
        ErrorKind::Unsupported,
        "4:1: <instantiation type=\"nogood\">",
    );
    assert_refused(
        posted("", "* 1"),
        ErrorKind::Malformed,
        "4:1: <instantiation> has a <values> of length 2",
    );
}
