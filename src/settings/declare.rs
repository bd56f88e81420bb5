//! The macro that declares a struct of settings.

/// Declares a struct, its `Default`, and a method `table` that lends each field as a [`Setting`](super::Setting).
///
/// A field is written with its default, and then after `=>` its entry: one of `Setting`'s constructors, without the
/// argument for the field, and any of its builder methods. The field's doc comment is the setting's help. The entry
/// `table(...)` stands for all the settings of a nested struct, and a field without an entry is no setting.
///
/// After the struct comes the head of `table`. Its first parameter names a copy of the struct's present values, and its
/// body binds whatever else the entries' conditions share.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[doc = $help:literal])*
                $field:ident: $type:ty = $default:expr
                $(=> $kind:ident $arguments:tt $(.$method:ident $method_arguments:tt)*)?,
            )+
        }

        fn table($now:pat $(, $parameter:ident: $parameter_type:ty)*) { $($bindings:tt)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        $visibility struct $name {
            $(
                $(#[doc = $help])*
                #[doc = ""]
                #[doc = concat!("The default is `", stringify!($default), "`.")]
                $(#[doc = $crate::settings::flag_in_doc!($kind $arguments)])?
                pub $field: $type,
            )+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl $name {
            /// The settings, in the order of their declarations.
            #[cfg_attr(not(feature = "app"), allow(dead_code, reason = "some tables serve only the front ends"))]
            pub(crate) fn table(&mut self $(, $parameter: $parameter_type)*) -> Vec<$crate::settings::Setting<'_>> {
                let $now = Clone::clone(&*self);
                $($bindings)*
                let mut table = Vec::with_capacity(32);
                $(
                    $crate::settings::entries!(
                        table, self.$field, concat!($($help),*) $(, $kind $arguments $(.$method $method_arguments)*)?
                    );
                )+
                table
            }
        }
    };
}
pub(crate) use settings;

/// Adds one field's entries to the table.
macro_rules! entries {
    ($table:ident, $field:expr, $help:expr) => {};
    ($table:ident, $field:expr, $help:expr, table $arguments:tt) => {
        $table.extend($field.table $arguments)
    };
    ($table:ident, $field:expr, $help:expr, $kind:ident($flag:literal $(, $argument:expr)*) $($builders:tt)*) => {
        $table.push($crate::settings::Setting::$kind($flag, &mut $field $(, $argument)*).help($help) $($builders)*)
    };
}
pub(crate) use entries;

/// The sentence that names a field's flag in its documentation.
macro_rules! flag_in_doc {
    (table $arguments:tt) => {
        ""
    };
    ($kind:ident($flag:literal $($rest:tt)*)) => {
        concat!("Its flag is `--", $flag, "`.")
    };
}
pub(crate) use flag_in_doc;
