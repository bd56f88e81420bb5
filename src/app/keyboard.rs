//! Translates key presses into actions.

use egui::{Context, Event, InputState, Key, Modifiers};
use glam::DVec3;

use super::command::{Action, COMMANDS, Command};
use crate::tools::Technique;

const TAB_KEYS: [Key; Technique::ALL.len()] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4];
const WALKING_KEYS: [(Key, DVec3); 4] = [
    (Key::W, DVec3::NEG_Z),
    (Key::S, DVec3::Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
];

#[derive(Default)]
pub struct Keyboard {
    /// Whether a text field or a menu had the keyboard when the last pass ended.
    is_captured: bool,
}

impl Keyboard {
    /// The actions of this pass's key presses, in the order pressed, followed by any movement of the camera.
    pub fn actions(&self, context: &Context) -> Vec<Action> {
        if self.is_captured {
            return Vec::new();
        }
        context.input(|input| {
            let presses = input.events.iter().filter_map(action_of);
            presses.chain(walk(input)).collect()
        })
    }

    pub fn end_pass(&mut self, context: &Context) {
        self.is_captured = context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context);
    }
}

/// Turns Tab into Enter, so that it only ends the editing of a field. Tab would move egui's focus to a button, which
/// would then take every key.
pub fn replace_tabs(events: &mut [Event]) {
    for event in events {
        if let Event::Key {
            key: key @ Key::Tab,
            modifiers,
            ..
        } = event
        {
            *key = Key::Enter;
            *modifiers = Modifiers::NONE;
        }
    }
}

fn action_of(event: &Event) -> Option<Action> {
    let &Event::Key {
        key,
        pressed: true,
        repeat,
        modifiers,
        ..
    } = event
    else {
        return None;
    };
    if modifiers.command || modifiers.alt {
        return (key == Key::O).then_some(Action::Command(Command::Open));
    }
    if let Some(tab) = TAB_KEYS.iter().position(|&own| own == key) {
        return Some(Action::ShowTab(Technique::ALL[tab]));
    }
    // + shares its key with =.
    let key = if key == Key::Equals { Key::Plus } else { key };
    let &(command, ..) = COMMANDS.iter().find(|&&(_, own, ..)| own == key)?;
    (!repeat || command.repeats()).then_some(Action::Command(command))
}

fn walk(input: &InputState) -> Option<Action> {
    let mut direction = DVec3::ZERO;
    for (key, step) in WALKING_KEYS {
        // A tap can begin and end between two frames.
        let is_held = input.key_down(key) || input.key_pressed(key);
        if is_held && !input.modifiers.command {
            direction += step;
        }
    }
    (direction != DVec3::ZERO).then_some(Action::Walk(direction))
}
