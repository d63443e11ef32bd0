use crate::convert::{c_string, word};
use crate::sys;

/// The names of the built-in machines, for [`Plan::read_machine`](crate::Plan::read_machine).
/// Since 1.1.
pub fn machines() -> Vec<&'static str> {
    let name = |index| {
        // SAFETY: any index may be asked for, and the names are static.
        unsafe {
            let name = sys::megalo_machine_name(index);
            (!name.is_null()).then(|| word(name))
        }
    };
    (0..).map_while(name).collect()
}

/// The text of a built-in machine's profile, to copy and edit. Since 1.1.
pub fn machine_profile(name: &str) -> Option<&'static str> {
    let name = c_string(name).ok()?;
    // SAFETY: the name is a C string, and the text is static.
    unsafe {
        let text = sys::megalo_machine_profile(name.as_ptr());
        (!text.is_null()).then(|| word(text))
    }
}
