//! What a shop says to its customers: extras, defaults, captions, reasons and the quote.

use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::{Server, assert_refused, choice, choices};
use serde_json::{Value, json};

#[test]
fn a_whole_product_has_a_quote_from_its_choices_or_from_saved_ones() {
    let folder = Folder::desks();
    let server = Server::start(&folder.0, "");
    assert_eq!(server.configure(&["top = Oak"])["quote"], Value::Null);
    let made = ["top = Oak", "extras = Lamp", "extras != Drawer"];
    let answer = server.configure(&made);
    let quote = json!([
        {"item": "extras", "value": "Lamp", "amount": "39.00", "sku": "L-1"},
        {"item": "top", "value": "Oak", "amount": "120.00", "sku": "007", "description": "<b>Solid</b> oak"},
        {"item": "discount", "value": null, "amount": "-15.90"},
    ]);
    assert_eq!(
        (&answer["quote"], &answer["choices"]),
        (&quote, &choices(&made))
    );

    let mut saved = json!({"format": 1, "choices": [
        {"variable": "top", "is": "Oak"}, {"variable": "extras", "is": "Lamp"}, {"variable": "extras", "is_not": "Drawer"},
    ]});
    let priced = server.ask("quote", saved.clone());
    assert_eq!(
        (&priced["quote"], &priced["totals"]["price"]["min"]),
        (&quote, &json!("143.10"))
    );
    saved["choices"][2] = json!({"variable": "price", "at_most": "500"});
    assert_refused(&server.post("quote", &saved), 409, "exactly one product");
    saved["choices"][2] = json!({"variable": "extras", "is": "Bell"});
    assert_refused(&server.post("quote", &saved), 409, "extras=Bell");
}

#[test]
fn the_shops_own_words_and_pictures_are_served() {
    let folder = Folder::desks();
    let server = Server::start(&folder.0, "");
    let why = server.ask(
        "why",
        json!({"choices": choices(&["top = Glass"]), "wanted": choice("extras = Drawer")}),
    );
    assert_eq!(
        why["reason"]["sentences"],
        json!(["Glass cannot be drilled."])
    );

    let catalogue = server.catalogue();
    assert_eq!(catalogue["defaults"], choices(&["top = Oak"]));
    let mut variables = catalogue["variables"].as_array().unwrap().iter();
    let oak = variables.find(|own| own["name"] == "top").unwrap()["captions"][0]["picture"]
        .as_str()
        .unwrap();
    assert_eq!(server.get(&format!("/{oak}")).body, "GIF89a");
    assert_eq!(server.get("/pictures/1").status, 404);

    let outside = Folder::with(&[("secret.png", "x")]);
    let sheet = format!(
        "top,# picture\nA,{}/secret.png\nB,a.csv\nC,javascript://x/\nD,https://x;script-src/\nE,https://img.example/e.png",
        outside.0.display()
    );
    let folder = Folder::with(&[("a.csv", &sheet)]);
    let server = Server::start(&folder.0, "");
    let captions = server.catalogue()["variables"][0]["captions"].take();
    let shown = captions
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|own| own["picture"].as_str());
    assert_eq!(Vec::from_iter(shown), ["https://img.example/e.png"]);
}
