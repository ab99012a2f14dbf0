//! A function of `decision_table!` as it is written.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use smart_table_sheets::decision::HitPolicy;
use smart_table_sheets::notation::Kind;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, FnArg, GenericArgument, LitStr, Pat, PathArguments, Result, ReturnType, Signature,
    Token, Type, Visibility,
};

use crate::diagnostic::Site;

pub struct Function {
    /// The function's attributes, without those of this macro.
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub arguments: Vec<Argument>,
    pub returned: Type,
    pub policy: Option<(HitPolicy, Site)>,
    pub is_partial: bool,
    pub table: Option<String>,
    pub body: Body,
}

pub enum Body {
    Grid(Vec<TokenTree>),
    File(LitStr),
}

pub struct Argument {
    pub name: Ident,
    pub ty: Type,
    /// For an `Option`, it is what that has inside.
    pub holds: Holds,
    pub is_optional: bool,
}

/// What a type holds, as far as its name tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    /// With its least and greatest value, unless those are beyond what a cell can name.
    Integer(Option<(i128, i128)>),
    Decimal,
    Float,
    Date,
    Bool,
    Str,
    String,
    /// An enum, or as an output, any type that the macro does not know.
    Other,
}

/// The least and the greatest value of an integer type. A cell can name neither for the widest.
pub fn integer_limits(name: &str) -> Option<(i128, i128)> {
    let bits = match name.get(1..)? {
        // The target is not known here, and the widest that it can be is the one to cover.
        "size" => 64,
        digits @ ("8" | "16" | "32" | "64") => digits.parse::<u32>().ok()?,
        _ => return None,
    };
    match name.as_bytes()[0] {
        b'u' => Some((0, (1 << bits) - 1)),
        b'i' => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
        _ => None,
    }
}

impl Holds {
    pub fn of(ty: &Type) -> Self {
        let name = match referent(ty) {
            Type::Path(path) => path
                .path
                .segments
                .last()
                .map(|last| last.ident.to_string())
                .unwrap_or_default(),
            _ => String::new(),
        };
        match (&*name, matches!(ty, Type::Reference(_))) {
            ("str", true) => Self::Str,
            ("String", _) => Self::String,
            (_, true) => Self::Other,
            ("i128", _) => Self::Integer(None),
            ("u128", _) => Self::Integer(Some((0, 4 * 10_i128.pow(19) - 1))),
            ("f32" | "f64", _) => Self::Float,
            ("bool", _) => Self::Bool,
            ("Decimal", _) => Self::Decimal,
            ("Date", _) => Self::Date,
            _ => integer_limits(&name).map_or(Self::Other, |limits| Self::Integer(Some(limits))),
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Integer(_) => Kind::Integer,
            Self::Decimal | Self::Float => Kind::Decimal,
            Self::Date => Kind::Date,
            Self::Bool => Kind::Bool,
            Self::Str | Self::String | Self::Other => Kind::Text,
        }
    }

    pub fn limits(self) -> Option<(i128, i128)> {
        match self {
            Self::Integer(limits) => limits,
            _ => None,
        }
    }
}

pub fn referent(ty: &Type) -> &Type {
    match ty {
        Type::Reference(reference) => referent(&reference.elem),
        Type::Paren(inner) => referent(&inner.elem),
        _ => ty,
    }
}

/// The `T` of `Option<T>`, if `wrapper` is "Option".
pub fn inside<'t>(ty: &'t Type, wrapper: &str) -> Option<&'t Type> {
    let Type::Path(path) = ty else { return None };
    match &path
        .path
        .segments
        .last()
        .filter(|last| last.ident == wrapper)?
        .arguments
    {
        PathArguments::AngleBracketed(list) => match list.args.first()? {
            GenericArgument::Type(inner) => Some(inner),
            _ => None,
        },
        _ => None,
    }
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        let signature: Signature = input.parse()?;
        let is_plain = signature.constness.is_none()
            && signature.asyncness.is_none()
            && signature.unsafety.is_none()
            && signature.abi.is_none();
        if !is_plain || !signature.generics.params.is_empty() {
            return Err(Site::of(&signature).error(
                "a decision table is a plain function",
                "write `fn name(column: Type) -> Type`",
            ));
        }
        let ReturnType::Type(_, returned) = signature.output else {
            return Err(Site::of(&signature.ident).error(
                "this function returns nothing",
                "write the type of the output after `->`, or a tuple for several",
            ));
        };
        let mut function = Self {
            attributes: Vec::new(),
            visibility,
            name: signature.ident,
            arguments: signature
                .inputs
                .iter()
                .map(argument)
                .collect::<Result<_>>()?,
            returned: *returned,
            policy: None,
            is_partial: false,
            table: None,
            body: body(input)?,
        };
        attributes
            .into_iter()
            .try_for_each(|attribute| function.add(attribute))?;
        Ok(function)
    }
}

impl Function {
    fn add(&mut self, attribute: Attribute) -> Result<()> {
        let site = Site::of(&attribute);
        match attribute
            .path()
            .get_ident()
            .map(Ident::to_string)
            .as_deref()
        {
            Some("hit") => {
                let policy = HitPolicy::parse(&attribute.meta.require_list()?.tokens.to_string());
                self.policy = Some((policy.map_err(|cause| with_help(site, &cause))?, site));
            }
            Some("partial") => {
                self.is_partial = attribute.meta.require_path_only().map(|_| true)?
            }
            Some("table") => self.table = Some(attribute.parse_args::<LitStr>()?.value()),
            _ => self.attributes.push(attribute),
        }
        Ok(())
    }

    /// The attributes that decide whether the function exists, which its other items need too.
    pub fn conditions(&self) -> TokenStream {
        self.attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("cfg"))
            .map(ToTokens::to_token_stream)
            .collect()
    }
}

/// The sheets crate gives its advice after a semicolon.
pub fn with_help(site: Site, cause: &str) -> syn::Error {
    match cause.split_once("; ") {
        Some((problem, help)) => site.error(problem, help),
        None => site.remark(cause),
    }
}

fn argument(written: &FnArg) -> Result<Argument> {
    let (name, ty) = match written {
        FnArg::Typed(typed) => match &*typed.pat {
            Pat::Ident(binding) => (binding.ident.clone(), &*typed.ty),
            _ => {
                return Err(Site::of(written)
                    .error("an argument is the name of a column", "write `name: Type`"));
            }
        },
        FnArg::Receiver(_) => {
            return Err(Site::of(written).error(
                "a decision table is no method",
                "pass the fields that it needs",
            ));
        }
    };
    let (whole, ty) = (ty, inside(ty, "Option").unwrap_or(ty));
    let is_enum = matches!(referent(ty), Type::Path(path) if path.path.segments.iter().all(|segment| segment.arguments.is_none()));
    let help = match Holds::of(ty) {
        Holds::Float => {
            "count in a smaller unit such as cents, or use `smart_table_core::decide::Decimal`"
        }
        Holds::String => "write `&str`",
        Holds::Other if !is_enum || Holds::of(referent(ty)) != Holds::Other => {
            "use an integer type, `bool`, an enum, `&str`, `Decimal` or `Date`"
        }
        holds => {
            return Ok(Argument {
                name,
                ty: whole.clone(),
                holds,
                is_optional: inside(whole, "Option").is_some(),
            });
        }
    };
    Err(Site::of(whole).error("a column cannot have this type", help))
}

fn body(input: ParseStream<'_>) -> Result<Body> {
    if input.parse::<Option<Token![=]>>()?.is_some() {
        let path = input.parse()?;
        input.parse::<Token![;]>()?;
        return Ok(Body::File(path));
    }
    let help = "write a grid in braces that starts with `|`, or `= \"rules.csv\";`";
    let missing = input.error(format!("the table is missing\nhelp: {help}"));
    match input.parse() {
        Ok(TokenTree::Group(braces)) => {
            let tokens = Vec::from_iter(braces.stream());
            tokens
                .first()
                .filter(|first| crate::tokens::is_punct(first, '|'))
                .ok_or(missing)?;
            Ok(Body::Grid(tokens))
        }
        _ => Err(missing),
    }
}
