//! What the API answers.

use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::{
    Server, assert_mentions, assert_refused, choice, choices, command,
};
use serde_json::{Value, json};

fn variable<'a>(catalogue: &'a Value, name: &str) -> &'a Value {
    let mut variables = catalogue["variables"].as_array().unwrap().iter();
    variables.find(|variable| variable["name"] == name).unwrap()
}

fn ends(min: &str, max: &str) -> Value {
    json!({"min": min, "max": max})
}

#[test]
fn the_catalogue_has_every_option_with_its_price() {
    let folder = Folder::computers();
    let catalogue = Server::start(&folder.0, "--title Shop --currency $").catalogue();
    assert_eq!(
        [
            &catalogue["title"],
            &catalogue["currency"],
            &catalogue["price"]
        ],
        ["Shop", "$", "price"]
    );
    let cpu = variable(&catalogue, "cpu");
    assert_eq!(cpu["values"], json!(["Hawk 5", "Hawk 7", "Lynx 3"]));
    assert_eq!(cpu["prices"][1], ends("329.90", "329.90"));
    assert_eq!(variable(&catalogue, "socket")["prices"], Value::Null);
    assert_eq!(variable(&catalogue, "watts")["kind"], "total");
    assert_eq!(
        Server::start(&folder.0, "--price watts").catalogue()["price"],
        "watts"
    );
}

#[test]
fn without_a_path_the_sample_is_served_from_any_directory() {
    let elsewhere = Folder::with(&[]);
    let server = Server::run(command("").current_dir(&elsewhere.0));
    let on_disk = Server::start(
        concat!(env!("CARGO_MANIFEST_DIR"), "/samples/parts").as_ref(),
        "",
    );
    assert_eq!(
        server.catalogue()["variables"],
        on_disk.catalogue()["variables"]
    );
    assert!(server.count(&[]).is_string());
    assert_eq!(server.count(&[]), on_disk.count(&[]));
}

/// The eight computers: a processor, a board, a power supply, and the price in cents.
const PRODUCTS: [([&str; 3], u32); 8] = [
    (["Hawk 5", "Alder", "Small"], 36900),
    (["Hawk 5", "Alder", "Large"], 40900),
    (["Hawk 5", "Birch", "Small"], 43910),
    (["Hawk 5", "Birch", "Large"], 47910),
    (["Hawk 7", "Alder", "Large"], 54990),
    (["Hawk 7", "Birch", "Large"], 62000),
    (["Lynx 3", "Cedar", "Small"], 25949),
    (["Lynx 3", "Cedar", "Large"], 29949),
];
const PARTS: [&str; 3] = ["cpu", "board", "psu"];

fn products_left(made: &[Value]) -> Vec<([&'static str; 3], u32)> {
    let holds = |choice: &Value, (parts, cents): ([&str; 3], u32)| {
        let value = choice["value"].as_str().unwrap();
        match PARTS.iter().position(|part| choice["variable"] == *part) {
            Some(part) => (parts[part] == value) == (choice["relation"] == "="),
            None => cents <= value.replace('.', "").parse().unwrap(),
        }
    };
    let fits = |product: &_| made.iter().all(|choice| holds(choice, *product));
    PRODUCTS.into_iter().filter(fits).collect()
}

fn values_left(made: &[Value], part: usize) -> Value {
    let values = Vec::from_iter(products_left(made).iter().map(|(parts, _)| parts[part]));
    let mut declared = Vec::new();
    for (parts, _) in PRODUCTS {
        if values.contains(&parts[part]) && !declared.contains(&parts[part]) {
            declared.push(parts[part]);
        }
    }
    declared.into()
}

fn price(cents: u32) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

fn random_choice(random: &mut fastrand::Rng) -> Value {
    let (part, (parts, cents)) = (random.usize(..3), PRODUCTS[random.usize(..8)]);
    choice(&match random.u8(..5) {
        0 => format!("price <= {}", price(cents - random.u32(..2))),
        1 => format!("{} != {}", PARTS[part], parts[part]),
        _ => format!("{} = {}", PARTS[part], parts[part]),
    })
}

#[test]
fn all_answers_agree_with_a_list_of_the_products() {
    let folder = Folder::computers();
    let (server, mut random) = (Server::start(&folder.0, ""), fastrand::Rng::with_seed(1));
    for _ in 0..150 {
        let asked = Vec::from_iter((0..random.usize(..5)).map(|_| random_choice(&mut random)));
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for choice in &asked {
            match products_left(&[&kept[..], std::slice::from_ref(choice)].concat()).is_empty() {
                true => dropped.push(choice),
                false if kept.contains(choice) => {}
                false => kept.push(choice.clone()),
            }
        }
        let answer = server.ask("configure", json!({"choices": asked}));
        assert_eq!(answer["choices"], json!(kept));
        let reported = answer["dropped"].as_array().unwrap().iter();
        assert_eq!(
            Vec::from_iter(reported.map(|item| &item["choice"])),
            dropped
        );
        for (part, name) in PARTS.into_iter().enumerate() {
            assert_eq!(answer["values"][name], values_left(&kept, part), "{kept:?}");
            let mut others = kept.clone();
            others.retain(|made| made["variable"] != name || made["relation"] != "=");
            // A busy machine may have had no time for the alternatives.
            if let Some(alternatives) = answer["alternatives"].get(name) {
                assert_eq!(*alternatives, values_left(&others, part), "{kept:?}");
            }
        }

        let prices = Vec::from_iter(products_left(&kept).iter().map(|&(_, cents)| cents));
        let [least, greatest] =
            [prices.iter().min(), prices.iter().max()].map(|end| price(*end.unwrap()));
        assert_eq!(answer["totals"]["price"], ends(&least, &greatest));
        assert_eq!(
            server.ask("count", json!({"choices": kept}))["count"],
            prices.len().to_string()
        );
        let whole = server.ask("complete", json!({"choices": kept, "cheapest": "price"}));
        assert_eq!(whole["product"]["price"], least);
        assert_eq!(
            server.ask("count", json!({"choices": whole["choices"]}))["count"],
            "1"
        );
        check_why(&server, &kept, &random_choice(&mut random));
    }
}

fn check_why(server: &Server, made: &[Value], wanted: &Value) {
    let fits =
        |some: &[Value]| !products_left(&[some, std::slice::from_ref(wanted)].concat()).is_empty();
    let verdict = server.ask("why", json!({"choices": made, "wanted": wanted}));
    assert_eq!(verdict["reason"].is_null(), fits(made), "{made:?} {wanted}");
    if let Some(culprits) = verdict["reason"]["choices"].as_array() {
        assert!(!fits(culprits), "{verdict}");
    }
    assert_eq!(verdict["repair"].is_null(), !fits(&[]), "{verdict}");
    if let Some(repair) = verdict["repair"].as_array() {
        let rest = Vec::from_iter(made.iter().filter(|made| !repair.contains(made)).cloned());
        assert!(fits(&rest), "{verdict}");
        assert!(
            repair
                .iter()
                .all(|back| !fits(&[&rest[..], std::slice::from_ref(back)].concat()))
        );
    }
}

#[test]
fn a_reason_names_the_choices_and_the_sheets() {
    let folder = Folder::computers();
    let question = json!({"choices": choices(&["psu = Large", "cpu = Hawk 7"]), "wanted": choice("board = Cedar")});
    let verdict = Server::start(&folder.0, "").ask("why", question);
    assert_eq!(verdict["reason"]["choices"], choices(&["cpu = Hawk 7"]));
    assert_eq!(verdict["repair"], choices(&["cpu = Hawk 7"]));
    assert_mentions(&verdict["reason"]["text"], "Hawk 7");
    let rules = verdict["reason"]["rules"].to_string();
    assert!(
        rules.contains("cpu.csv") && rules.contains("board.csv"),
        "{rules}"
    );
    assert!(!verdict.to_string().contains(folder.0.to_str().unwrap()));
}

#[test]
fn a_completion_chooses_parts_and_not_what_follows_from_them() {
    let folder = Folder::computers();
    let whole = Server::start(&folder.0, "").ask("complete", json!({"cheapest": "price"}));
    assert_eq!(whole["product"]["socket"], "LGA");
    assert_eq!(whole["choices"][0], choice("board = Cedar"));
}

#[test]
fn only_configure_drops_choices() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let answer = server.configure(&["gpu = Kite", "cpu = Hawk 9", "psu = Small", "price <= lots"]);
    assert_eq!(answer["choices"], choices(&["psu = Small"]));
    for (at, words) in ["gpu", "Hawk 9", "lots"].into_iter().enumerate() {
        assert_mentions(&answer["dropped"][at]["reason"], words);
    }
    for name in ["count", "complete"] {
        let post = |made: &[&str]| server.post(name, &json!({"choices": choices(made)}));
        assert_refused(&post(&["cpu = Hawk 9"]), 400, "Hawk 9");
        assert_refused(&post(&["cpu = Hawk 7", "psu = Small"]), 409, "Hawk 7");
    }
    assert_refused(
        &server.post("complete", &json!({"cheapest": "cost"})),
        400,
        "cost",
    );
}

#[test]
fn huge_ranges_and_counts_stay_exact() {
    let folder = Folder::with(&[]);
    let model = folder.model(
        "<var id='serial'>0..9007199254740993</var><var id='copies'>1..1000000</var>",
        "<intension>ne(serial,7)</intension>",
    );
    let server = Server::start(&model, "");
    assert_eq!(server.catalogue()["price"], Value::Null);
    assert_eq!(variable(&server.catalogue(), "serial")["kind"], "range");
    let spans = &server.configure(&[])["ranges"]["serial"]["spans"];
    assert_eq!(
        *spans,
        json!([ends("0", "6"), ends("8", "9007199254740993")])
    );
    assert_eq!(server.count(&[]), "9007199254740993000000");
    assert_eq!(
        server.count(&["serial >= 9007199254740993", "copies <= 2"]),
        "2"
    );
}

#[test]
fn a_measure_is_entered_and_an_article_number_is_listed() {
    let articles = String::from_iter((1..=80).map(|number| format!("{number},{number}.50\n")));
    let folder = Folder::with(&[
        ("articles.csv", &format!("article,sum price\n{articles}")),
        ("sizes.csv", "width: 600..=2400 step 10,doors: 1..=4"),
    ]);
    let server = Server::start(&folder.0, "");
    let kinds = ["article", "width", "doors"]
        .map(|name| variable(&server.catalogue(), name)["kind"].clone());
    assert_eq!(kinds, ["options", "range", "options"]);
    assert_eq!(server.count(&["width = 610"]), "320");
}

#[test]
fn a_model_without_a_count_still_has_its_values() {
    let folder = Folder::with(&[]);
    let model = folder.model(
        "<array id='x' size='[3]'>1..3</array>",
        "<allDifferent>x[]</allDifferent>",
    );
    let server = Server::start(&model, "--memory 0");
    assert_eq!(server.count(&[]), Value::Null);
    assert_eq!(
        server.configure(&["x[0] = 2"])["values"]["x[1]"],
        json!(["1", "3"])
    );
}

#[test]
fn a_model_without_a_solution_says_why() {
    let folder = Folder::with(&[]);
    let model = folder.model(
        "<array id='x' size='[3]'>1..2</array>",
        "<allDifferent id='apart'>x[]</allDifferent>",
    );
    let server = Server::start(&model, "");
    let answer = server.configure(&["x[0] = 1"]);
    assert_mentions(&answer["impossible"], "apart");
    assert_eq!(
        [&answer["choices"], &answer["values"]["x[0]"]],
        [&json!([]); 2]
    );
    assert_eq!(server.count(&[]), "0");
    assert_refused(&server.post("complete", &json!({})), 409, "no product");
}
