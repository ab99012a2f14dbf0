//! What a catalogue tells a shop: reasons, findings and dropped choices. Also `Model::symbols`.

use crate::shops::open;
use smart_table_core::catalogue::{Cause, FindingKind};
use smart_table_core::prelude::*;

const CPU: (&str, &str) = (
    "cpu.csv",
    "cpu,socket,sum price\nHawk 5,AM4,100\nHawk 7,AM5,200\nLynx,LGA,300",
);
const BOARD: (&str, &str) = (
    "board.csv",
    "Boards\nboard,socket,memory,sum price\nAspen,AM4,DDR4,50\nBirch,AM5,DDR5,60\nBeech,AM5,DDR5,70\nCedar,LGA,DDR4,80",
);
const COOLER: (&str, &str) = ("cooler.csv", "cooler,sum price\nSmall,5\nBig,9");

fn configurator(catalogue: &Catalogue, choices: &[&str]) -> Configurator {
    let mut configurator = Configurator::new(catalogue.model()).unwrap();
    let decisions = choices.iter().map(|text| catalogue.decision(text).unwrap());
    configurator.decide(decisions).unwrap();
    configurator
}

#[test]
fn a_reason_has_the_choices_and_the_rows() {
    let heat = ("heat.csv", "cpu,cooler\n!= Lynx,*\nLynx,Big\nOwl,Big");
    let catalogue = open(&[CPU, BOARD, COOLER, heat]).unwrap();
    let why_not = |choices: &[&str], asked: &str| {
        let asked = catalogue.decision(asked).unwrap();
        let why = configurator(&catalogue, choices).why_not(asked.var(), asked.value());
        catalogue.reason(&why.unwrap().unwrap(), Some(asked))
    };
    for (choice, asked, sentence) in [
        (
            "cpu=Hawk 7",
            "board=Aspen",
            "board=Aspen cannot go with cpu=Hawk 7, because of board.csv row 3 and cpu.csv row 3",
        ),
        (
            "cpu=Hawk 7",
            "memory=DDR4",
            "memory=DDR4 cannot go with cpu=Hawk 7, because of board.csv rows 3, 6 and cpu.csv row 3",
        ),
        (
            "cooler=Small",
            "cpu=Lynx",
            "cpu=Lynx cannot go with cooler=Small, because of heat.csv row 3",
        ),
        (
            "price<=300",
            "cpu=Lynx",
            "cpu=Lynx cannot go with price<=300, because of cpu.csv row 4 and the total price",
        ),
        (
            "cooler=Big",
            "cpu=Owl",
            "cpu=Owl is never possible, because of cpu.csv (no row for cpu=Owl)",
        ),
    ] {
        assert_eq!(why_not(&[choice], asked).to_string(), sentence);
    }
    let reason = why_not(&["cooler=Big", "cpu=Hawk 7"], "memory=DDR4");
    let first = &reason.obstacles()[0];
    assert_eq!(reason.choices(), ["cpu=Hawk 7"]);
    assert_eq!(
        (first.sheet(), first.rows()),
        (Some("board.csv"), &[3, 6][..])
    );
}

#[test]
fn a_reason_names_the_row_whose_condition_holds_and_a_rule_from_rust() {
    let heat = ("heat.csv", "socket,cooler\nLGA,Big\nnot(LGA),*");
    let catalogue = open(&[CPU, COOLER, heat]).unwrap();
    let [hawk, lynx, small, big, budget] = [
        "cpu=Hawk 5",
        "cpu=Lynx",
        "cooler=Small",
        "cooler=Big",
        "price<=10",
    ]
    .map(|text| catalogue.decision(text).unwrap());
    let mut model = catalogue.model().clone();
    let (cpu, cooler, hawk_5, roomy) = (hawk.var(), big.var(), hawk.value(), big.value());
    let rule = constraint!(cpu == hawk_5 => cooler != roomy);
    model.post(rule.named("room")).unwrap();
    let conflict = |choices: &[Decision]| match Configurator::new(&model)
        .unwrap()
        .decide(choices.iter().copied())
    {
        Err(ConfigureError::Conflict(why)) => catalogue.reason(&why, None).to_string(),
        other => panic!("{other:?}"),
    };
    assert!(conflict(&[lynx, small]).ends_with("because of cpu.csv row 4 and heat.csv row 2"));
    assert!(conflict(&[hawk, big]).ends_with("because of the rule room"));
    assert!(conflict(&[budget]).ends_with("even the least shares of price add up to 105"));
}

#[test]
fn two_listed_parts_are_no_misspellings_of_each_other() {
    let bells = ("bell.csv", "bell,sum price\nDing,1\nDong,2");
    let findings = open(&[bells, ("rule.csv", "bell\nDong")]).unwrap().check();
    let kinds = Vec::from_iter(findings.all.iter().map(|own| own.kind));
    assert_eq!(kinds, [FindingKind::NeverSold]);
}

#[test]
fn the_check_says_what_is_amiss_and_where() {
    use FindingKind::*;
    let cases: &[(&str, &[(FindingKind, &str)])] = &[
        ("cpu,cooler\n!= Lynx,*\nLynx,Big", &[]),
        (
            "cpu,cooler\n!= Lynx,*",
            &[
                (
                    NeverSold,
                    "board=Cedar is never possible, because of board.csv row 6, cpu.csv row 4 and rule.csv row 2",
                ),
                (
                    NeverSold,
                    "cpu=Lynx is never possible, because of rule.csv (no row for cpu=Lynx)",
                ),
            ],
        ),
        ("price\n<= 5000", &[(NoEffect, "rule.csv changes nothing")]),
        ("price\n> 5000", &[(NoProduct, "nothing is possible")]),
        (
            "cpu,cooler\n!= Lynx,*\nLynx,Big\nHawk 5,Big",
            &[(
                NoEffect,
                "rule.csv row 4 changes nothing: all that it allows is allowed by row 2",
            )],
        ),
        (
            "socket,memory,cooler\nAM5,DDR4,*\n*,*,Big\nAM4,*,*",
            &[(
                NoEffect,
                "rule.csv row 2 changes nothing: it holds for no product",
            )],
        ),
        (
            "cpu,cooler\n!= LYNX,*\n*,Big",
            &[(
                Spelling,
                "cpu is `LYNX` in rule.csv row 2 and `Lynx` in cpu.csv row 4; they are taken as one value",
            )],
        ),
        (
            "cpu,cooler\n!= Hawk-7,*\n*,Big",
            &[
                (NeverSold, "cpu=Hawk-7 is never possible"),
                (NoEffect, "rule.csv changes nothing"),
                (
                    Spelling,
                    "cpu is `Hawk-7` in rule.csv row 2 and `Hawk 7` in cpu.csv row 3; they are taken as two values",
                ),
            ],
        ),
        (
            "cpu,cooler\n!= Lnyx,*\n*,Big",
            &[
                (NeverSold, "cpu=Lnyx"),
                (NoEffect, "rule.csv"),
                (Spelling, "cpu is `Lnyx` in rule.csv row 2 and `Lynx`"),
            ],
        ),
        (
            "cpu,cooler\n!= Hawk 9,*\n*,Big",
            &[(NeverSold, "cpu=Hawk 9"), (NoEffect, "rule.csv")],
        ),
        (
            "fan,sokcet\nF,AM4",
            &[(
                Spelling,
                "a column is `sokcet` in rule.csv and `socket` in board.csv",
            )],
        ),
        (
            "fan,sum prize\nF,1",
            &[(
                Spelling,
                "a column is `prize` in rule.csv and `price` in board.csv",
            )],
        ),
        ("gpu,rocket\nG,Yes", &[]),
        (
            "fan,mem-ory\nF,DDR4",
            &[(Spelling, "a column is `mem-ory` in rule.csv and `memory`")],
        ),
        (
            "fan,price\nF,1\nG,2",
            &[
                (NoProduct, "nothing is possible"),
                (
                    Spelling,
                    "a column is `price` in rule.csv and `sum price` elsewhere",
                ),
            ],
        ),
        (
            "disk,sum price\n\"Fast, 2 TB\",1\nSlow,2",
            &[(
                Spelling,
                "`Fast` and `2 TB` in rule.csv row 2 are taken as two values of disk",
            )],
        ),
        ("disk,sum price\n\"\"\"Fast, 2 TB\"\"\",1\nSlow,2", &[]),
        (
            "gpu,memory,sum price\nG,Plenty,1\nH,Little,2",
            &[(
                NoProduct,
                "nothing is possible, because of board.csv and rule.csv; they must agree on `memory`",
            )],
        ),
    ];
    for (rule, expected) in cases {
        let findings = open(&[CPU, BOARD, COOLER, ("rule.csv", rule)])
            .unwrap()
            .check();
        let fits = |(own, (kind, start)): (
            &smart_table_core::catalogue::Finding,
            &(FindingKind, &str),
        )| { own.kind == *kind && own.to_string().starts_with(start) };
        let all_fit =
            findings.all.len() == expected.len() && findings.all.iter().zip(*expected).all(fits);
        assert!(all_fit && findings.is_finished, "{rule}: {findings:#?}");
    }
    let hurried = open(&[CPU, BOARD])
        .unwrap()
        .check_within(std::time::Duration::ZERO);
    assert!(!hurried.is_finished && !hurried.passes());
}

#[test]
fn restoring_keeps_what_still_holds() {
    let old = open(&[CPU, BOARD, COOLER]).unwrap();
    let choices = [
        "price<=400",
        "cooler=Big",
        "cpu=Hawk 7",
        "board=Beech",
        "board!=Birch",
    ];
    let saved = old.save(configurator(&old, &choices).decisions()).unwrap();

    let cpu = ("cpu.csv", "CPU,socket,sum price\nHAWK 7,AM5,199.995");
    let board = (
        "board.csv",
        "board,socket,sum price\nBirch,AM5,1\nCedar,LGA,1",
    );
    let new = open(&[cpu, board]).unwrap();
    let mut restored = configurator(&new, &[]);
    let dropped = new.restore(&saved, &mut restored).unwrap();
    let kept = Vec::from_iter(restored.decisions().iter().map(|&own| new.describe(own)));
    assert_eq!(kept, ["price<=400.000", "CPU=HAWK 7"]);
    assert_eq!(
        Vec::from_iter(dropped.iter().map(|own| &*own.choice)),
        ["cooler=Big", "board=Beech", "board!=Birch"]
    );
    let causes = Vec::from_iter(dropped.iter().map(|own| &own.cause));
    assert!(matches!(
        causes[..],
        [
            Cause::UnknownVariable,
            Cause::UnknownValue,
            Cause::Conflict(_)
        ]
    ));

    // With fewer decimal places, a budget allows what it allowed and no more.
    let saved = new
        .save(&[new.decision("price<=264.999").unwrap()])
        .unwrap();
    let mut restored = configurator(&old, &[]);
    assert!(old.restore(&saved, &mut restored).unwrap().is_empty());
    assert_eq!(old.describe(restored.decisions()[0]), "price<=264");

    assert!(old.save(restored.decisions()).is_ok() && new.save(restored.decisions()).is_err());
    assert_eq!(
        new.restore(&saved, &mut restored),
        Err(ConfigureError::ForeignVariable)
    );
}

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Size {
    Small,
    Large,
}

#[test]
fn any_model_with_names_is_a_catalogue() {
    let mut model = Model::new();
    let (size, towing, color) = (
        model.choice::<Size>(),
        model.bool(),
        model.symbols(["red", "gold"]),
    );
    let unnamed = model.int(0..=1);
    model.name(size, "size");
    model.name(towing, "towing");
    model.name(color, "color");
    model
        .post(constraint!(towing => size == Size::Large && color != 1).named("towbar"))
        .unwrap();
    assert!(
        model.describe().contains("color == red"),
        "{}",
        model.describe()
    );

    let catalogue = Catalogue::new(model.clone()).unwrap();
    let car = configurator(&catalogue, &["towing=true", "size=Large"]);
    let why = car.why_not(color, 1).unwrap().unwrap();
    assert!(
        why.to_string()
            .starts_with("color = gold cannot go with towing = true")
    );
    let reason = catalogue.reason(&why, Some(Decision::is(color, 1)));
    assert_eq!(
        reason.to_string(),
        "color=gold cannot go with towing=true, because of the rule towbar"
    );
    assert!(catalogue.save(&[Decision::is(unnamed, 1)]).is_err());

    model.name(unnamed, "size");
    assert!(
        Catalogue::new(model)
            .unwrap_err()
            .to_string()
            .contains("two variables have the name `size`")
    );
}

#[test]
fn symbols_go_from_names_to_values_and_back() {
    let mut model = Model::new();
    let (color, number) = (
        model.symbols(vec![String::from("red"), "Red".into()]),
        model.int(0..=1),
    );
    assert_eq!(
        (
            model.symbol_value(color, "Red"),
            model.symbol_name(color, 0)
        ),
        (Ok(1), Ok("red"))
    );
    assert!(model.symbol_value(color, "RED").is_err() && model.symbol_name(color, -1).is_err());
    assert!(model.symbol_name(number, 0).is_err() && Model::new().symbol_name(color, 0).is_err());

    model.symbols(["a", "b", "a"]);
    let error = model.post(constraint!(number == 0)).unwrap_err();
    assert_eq!(error.to_string(), "symbols: `a` is in the list twice");
}

#[test]
fn symbols_of_different_lists_are_not_compared() {
    let mut model = Model::new();
    let [body, roof] = [["red", "gold"], ["gold", "red"]].map(|names| model.symbols(names));
    let (mirrors, sport) = (model.symbols(["red", "gold", "chrome"]), model.bool());
    for refused in [
        model.post(constraint!(body == roof)),
        model.post(constraint!(sport => body != roof)),
        model.post(rule! { vars: body, roof; body == roof }),
        model.post(all_different([body, roof])),
        model.define(expr!(body == roof)).map(drop),
    ] {
        assert!(
            refused
                .unwrap_err()
                .to_string()
                .contains("their lists of symbols differ")
        );
    }
    model.post(constraint!(mirrors == body)).unwrap();
    model
        .post(SmartTable::allowed([body, roof], [[0, 1], [1, 0]]))
        .unwrap();
    assert_eq!(model.solutions().count(), 4);
}

fn count(sheets: &[(&str, &str)], choices: &[&str]) -> String {
    let catalogue = open(sheets).unwrap_or_else(|error| panic!("{error}"));
    configurator(&catalogue, choices)
        .count()
        .unwrap()
        .to_string()
}

#[test]
fn a_catalogue_reads_the_cells_of_decision_tables_and_keeps_its_names() {
    let parts = (
        "parts.csv",
        "part,memory,size\nAB-1,16 GB,M6-M8\nAB-2,32 GB,A4\nAll,32 GB,up to 2\n",
    );
    assert_eq!(
        count(&[parts], &["memory=32 GB", "size=up to 2", "part=All"]),
        "1"
    );
    assert_eq!(
        count(
            &[parts, ("rule.csv", "part,lid\nAB*,Glass\nAny,Steel\n")],
            &[]
        ),
        "5"
    );
    let width = ("width.csv", "width: 500..=2000 step 500\n");
    assert_eq!(
        count(
            &[
                width,
                ("legs.csv", "width,legs\nup to 1000 mm,4\n1500-1999 mm,6\n")
            ],
            &[]
        ),
        "3"
    );
    assert_eq!(
        count(
            &[
                width,
                (
                    "legs.csv",
                    "legs,width from,width to\n4,,1000\n6,1000,1500\n"
                )
            ],
            &[]
        ),
        "4"
    );
}

#[test]
fn a_grid_has_the_allowed_pairs_or_their_prices() {
    let (tops, frames) = (
        ("top.csv", "top\nOak\nGlass\n"),
        ("frame.csv", "frame\nBasic\nPro\n"),
    );
    assert_eq!(
        count(
            &[
                tops,
                frames,
                ("fit.csv", "top \\ frame,Basic,Pro\nOak,x,✓\nGlass,,yes\n")
            ],
            &[]
        ),
        "3"
    );
    let prices = (
        "fit.csv",
        "sum price\ntop \\ frame,Basic,Pro\nOak,10,20\nGlass,30,40\n",
    );
    assert_eq!(count(&[tops, frames, prices], &["price<=20"]), "2");
    for (grid, cause) in [
        (
            "top,Basic,Pro\nOak,x,x\nGlass,,x\n",
            "cell A1: this looks like a grid",
        ),
        (
            "top \\ frame,Basic,Pro\nOak,x,12\n",
            "cell C2: `12` is no mark",
        ),
    ] {
        assert!(
            open(&[tops, frames, ("fit.csv", grid)])
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}
