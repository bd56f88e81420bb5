//! Translates key presses into actions.

use egui::{Context, Event, InputState, Key, Modifiers};
use glam::DVec3;

use super::command::{Action, COMMANDS, CTRL_COMMANDS, Command};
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
    /// For each walking key, whether it was last pressed with Ctrl. Ctrl may be let go first, and Ctrl+S must not walk.
    is_in_shortcut: [bool; WALKING_KEYS.len()],
}

impl Keyboard {
    /// The actions of this pass's key presses, in the order pressed, followed by any movement of the camera.
    pub fn actions(&mut self, context: &Context) -> Vec<Action> {
        if self.is_captured {
            return Vec::new();
        }
        context.input(|input| {
            let presses = input.events.iter().filter_map(action_of);
            presses.chain(self.walk(input)).collect()
        })
    }

    fn walk(&mut self, input: &InputState) -> Option<Action> {
        let mut direction = DVec3::ZERO;
        for ((own, step), is_in_shortcut) in WALKING_KEYS.into_iter().zip(&mut self.is_in_shortcut)
        {
            for event in &input.events {
                if let Event::Key {
                    key,
                    pressed: true,
                    repeat: false,
                    modifiers,
                    ..
                } = *event
                    && key == own
                {
                    *is_in_shortcut = modifiers.command;
                }
            }
            // A tap can begin and end between two frames.
            let is_held = input.key_down(own) || input.key_pressed(own);
            if is_held && !*is_in_shortcut {
                direction += step;
            }
        }
        (direction != DVec3::ZERO).then_some(Action::Walk(direction))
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
    // + shares its key with =.
    let key = if key == Key::Equals { Key::Plus } else { key };
    let in_table = |table: &[(Command, Key, &str, &str)]| {
        let &(command, ..) = table.iter().find(|&&(_, own, ..)| own == key)?;
        Some(command)
    };
    let command = match key {
        _ if modifiers.alt => return None,
        Key::O if modifiers.command => Command::Open,
        Key::S if modifiers.command && modifiers.shift => Command::SaveNewView,
        Key::Z if modifiers.command && modifiers.shift => Command::Redo,
        _ if modifiers.command => in_table(CTRL_COMMANDS)?,
        _ => match TAB_KEYS.iter().position(|&own| own == key) {
            Some(tab) => return Some(Action::ShowTab(Technique::ALL[tab])),
            None => in_table(COMMANDS)?,
        },
    };
    (!repeat || command.repeats()).then_some(Action::Command(command))
}

/// Whether the user is in the middle of something that changes the view bit by bit: a drag, a turn of the wheel, or a
/// walk.
pub fn is_in_gesture(input: &InputState) -> bool {
    let is_walking =
        !input.modifiers.command && WALKING_KEYS.iter().any(|&(key, _)| input.key_down(key));
    input.pointer.any_down() || input.is_scrolling() || is_walking
}
