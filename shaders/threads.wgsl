// Shared by all kernels. A panel is an array of quads (vec4f), `quads` of them to a row.

const GROUP_SIZE = 64u;

// The quads that one thread takes: 1, so that neighbouring threads read neighbouring memory, or the whole row.
override SPAN = 1u;

// A dispatch folds into a second dimension when it has too many groups for one.
struct Invocation {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
}

fn groupOf(invocation: Invocation) -> u32 {
  return invocation.group.y * invocation.groups.x + invocation.group.x;
}

fn threadOf(invocation: Invocation) -> u32 {
  return groupOf(invocation) * GROUP_SIZE + invocation.lane;
}

struct Place {
  row: u32,
  quad: u32,
}

fn placeOf(invocation: Invocation, quads: u32) -> Place {
  let thread = threadOf(invocation);
  if (SPAN > 1u) { return Place(thread, 0u); }
  return Place(thread / quads, thread % quads);
}
