//! A formula once it is parsed.

use smart_table_rules::{Collect, Relation};

use super::value::Value;

/// Whose rules a formula follows where they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Text matches in any letter case, and a division by zero is an error.
    Sheet,
    /// Text matches exactly, and a division by zero gives `null`.
    Feel,
}

/// Why a formula has no value.
#[derive(Debug)]
pub enum Failure {
    /// The rest of a sentence about the formula, such as "divides by zero".
    Own(String),
    /// A variable has failed, and whoever keeps the variables knows why.
    Elsewhere,
}

/// An operator or a built-in function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each has the name that formulas call it by")]
pub enum Operation {
    If,
    Or,
    And,
    Compare(Relation),
    /// A test such as `a`, which also matches the items of `a` if that is a list.
    Is,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    List,
    Not,
    Min,
    Max,
    Sum,
    Count,
    Abs,
    Floor,
    Ceiling,
    Round,
    /// FEEL's own rounding, with halves to even.
    Decimal,
    String,
    StartsWith,
    EndsWith,
    Contains,
    ListContains,
    MonthsBetween,
}

/// Each function with its name, and its fewest and most arguments.
pub(super) const FUNCTIONS: [(&str, Operation, usize, usize); 17] = [
    ("not", Operation::Not, 1, 1),
    ("min", Operation::Min, 1, usize::MAX),
    ("max", Operation::Max, 1, usize::MAX),
    ("sum", Operation::Sum, 1, usize::MAX),
    ("count", Operation::Count, 1, 1),
    ("abs", Operation::Abs, 1, 1),
    ("floor", Operation::Floor, 1, 2),
    ("ceiling", Operation::Ceiling, 1, 2),
    ("round", Operation::Round, 1, 2),
    ("round half up", Operation::Round, 2, 2),
    ("decimal", Operation::Decimal, 2, 2),
    ("string", Operation::String, 1, 1),
    ("starts with", Operation::StartsWith, 2, 2),
    ("ends with", Operation::EndsWith, 2, 2),
    ("contains", Operation::Contains, 2, 2),
    ("list contains", Operation::ListContains, 2, 2),
    ("years and months duration", Operation::MonthsBetween, 2, 2),
];

impl Operation {
    /// As a formula has it.
    pub(super) fn spelling(self) -> String {
        let sign = match self {
            Self::Compare(Relation::Eq) | Self::Is => "=",
            Self::Compare(relation) => return relation.to_string(),
            Self::If => "if",
            Self::Or => "or",
            Self::And => "and",
            Self::Add => "+",
            Self::Subtract | Self::Negate => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "**",
            _ => FUNCTIONS
                .iter()
                .find(|own| own.1 == self)
                .map_or("", |own| own.0),
        };
        sign.into()
    }

    /// How tightly an operator holds its operands. A function holds them in its brackets.
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::If => 0,
            Self::Or => 1,
            Self::And => 2,
            Self::Compare(_) | Self::Is => 3,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide => 5,
            Self::Power => 6,
            Self::Negate => 7,
            _ => 8,
        }
    }
}

/// A tree whose names have been replaced by the numbers of their variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// A literal.
    Constant(Value<'static>),
    /// A name.
    Variable(usize),
    /// An operator or a built-in function, with its operands.
    Apply(Operation, Vec<Formula>),
    /// A part of a structure, or a property such as the `days` of a duration.
    Field(Box<Formula>, String),
    /// A structure.
    Record(Vec<String>, Vec<Formula>),
    /// A variable that is a function, with its arguments.
    Call(usize, Vec<Formula>),
}

impl Formula {
    /// Its operands.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &[],
            Self::Field(whole, _) => std::slice::from_ref(whole),
            Self::Apply(_, parts) | Self::Record(_, parts) | Self::Call(_, parts) => parts,
        }
    }

    /// Calls `visit` with itself and with every formula inside it.
    pub fn each<'f>(&'f self, visit: &mut dyn FnMut(&'f Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.each(visit));
    }

    /// The variables and functions that it names, each once.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.each(&mut |part| match *part {
            Self::Variable(own) | Self::Call(own, _) if !variables.contains(&own) => {
                variables.push(own)
            }
            _ => {}
        });
        variables
    }

    /// How deep its tree is.
    pub fn depth(&self) -> usize {
        1 + self.parts().iter().map(Self::depth).max().unwrap_or(0)
    }

    /// Its text, which is the same for two formulas just if their trees are.
    pub fn spell(&self, name: &dyn Fn(usize) -> String) -> String {
        self.spell_within(0, name)
    }

    fn spell_within(&self, outer: u8, name: &dyn Fn(usize) -> String) -> String {
        let all = || self.parts().iter().map(|part| part.spell(name));
        let (operation, parts) = match self {
            Self::Constant(Value::Text(text)) => return format!("{text:?}"),
            Self::Constant(Value::Null) => return "null".into(),
            Self::Constant(value @ (Value::Date(_) | Value::Clock(_))) => {
                return format!("@\"{value}\"");
            }
            Self::Constant(value) => return value.to_string(),
            Self::Variable(variable) => return name(*variable),
            Self::Field(whole, field) => {
                return format!("{}.{field}", whole.spell_within(u8::MAX, name));
            }
            Self::Call(function, _) => return format!("{}({})", name(*function), all().join(", ")),
            Self::Record(names, _) => {
                let fields = names
                    .iter()
                    .zip(all())
                    .map(|(name, part)| format!("{name}: {part}"));
                return format!("{{{}}}", fields.join(", "));
            }
            Self::Apply(Operation::List, _) => return format!("[{}]", all().join(", ")),
            Self::Apply(operation, parts) => (*operation, parts),
        };
        let (own, sign) = (operation.precedence(), operation.spelling());
        let part = |at: usize, precedence| parts[at].spell_within(precedence, name);
        let text = match operation {
            Operation::If => format!("if {} then {} else {}", part(0, 1), part(1, 1), part(2, 0)),
            Operation::Negate => format!("-{}", part(0, own)),
            _ if own > Operation::Negate.precedence() => {
                return format!("{sign}({})", all().join(", "));
            }
            _ => (0..parts.len())
                .map(|at| part(at, own + u8::from(at > 0)))
                .join(&format!(" {sign} ")),
        };
        if own < outer {
            format!("({text})")
        } else {
            text
        }
    }
}
