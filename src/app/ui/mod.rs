//! The user interface. Widgets change settings directly, and return an `Action` for everything else.

mod additions;
mod annotations;
mod axes;
mod bars;
mod browser;
mod buttons;
mod controls;
mod directory;
mod floating;
mod fonts;
mod interface;
mod layout;
pub mod look;
mod menus;
mod overlays;
mod own_shaders;
mod panel;
mod shaders;
mod shown;
mod transport;
mod viewport;
mod widgets;

pub use self::browser::FileBrowser;
pub use self::interface::Interface;
pub use self::shaders::OFFERED_FOLDER;
pub use self::shown::texture_id;
