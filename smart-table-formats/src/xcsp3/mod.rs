//! Reads [XCSP3](https://xcsp.org) files, smart tables included, into models.
//!
//! An [`Instance`] is a file as plain data. Posting it fills a model, and gives back a [`Posted`]
//! that says which variable is which.
//!
//! ```
//! use smart_table_formats::xcsp3::{Instance, Options};
//! use smart_table_core::Model;
//!
//! let file = r#"<instance format="XCSP3" type="CSP">
//!   <variables> <array id="x" size="[3]"> 1..3 </array> </variables>
//!   <constraints>
//!     <extension type="hybrid-2"> <list> x[] </list> <supports> (c2,≥2,*) </supports> </extension>
//!   </constraints>
//! </instance>"#;
//! let mut model = Model::new();
//! let posted = Instance::read(file.as_bytes())?.post(&mut model, Options::default())?;
//! assert_eq!(model.solutions().count(), 6);
//!
//! let solution = model.solve().unwrap();
//! for variable in posted.variables() {
//!     if let Some(var) = variable.var() {
//!         println!("{} = {}", variable.name(), solution.value(var));
//!     }
//! }
//! # Ok::<(), smart_table_formats::xcsp3::Error>(())
//! ```

mod instance;
mod post;
mod read;

pub use crate::error::{Error, ErrorKind};
pub use crate::objective::Objective;
pub use instance::{Constraint, Element, Instance, Origin, VariableId};
pub use post::{Options, Posted, Variable};
