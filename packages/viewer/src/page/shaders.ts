import { CUT_SLACK } from './geometry.ts';

/** Stands for NaN. It is so low that a triangle with one such corner is absent nearly everywhere. */
export const ABSENT = -1e12;
/** Values are cut off this many colour bars beyond its ends. */
export const FARTHEST = 1e4;

export const VERTEX_SHADER = `#version 300 es
in vec3 place;
in vec3 rest;
in float value;
in float level;
uniform mat4 projection;
uniform vec2 screen;
uniform float magnification, lift;
out vec3 vSeen, vRest;
out float vValue, vLevel;
void main() {
  vec3 seen = (vec4(place, 1) * projection).xyz;
  gl_Position = vec4(2. * seen.x / screen.x - 1., 1. - 2. * seen.y / screen.y, seen.z / 8. - lift, 1);
  vSeen = vec3(seen.xy / magnification, seen.z);
  vRest = rest;
  vValue = value;
  vLevel = level;
}`;

/** Each feature is compiled in only when it is needed, since software renderers pay for every branch. */
export const fragmentShader = (features: readonly string[]): string => `#version 300 es
${features.map((name) => `#define ${name}`).join('\n')}
precision highp float;
in vec3 vSeen, vRest;
in float vValue, vLevel;
uniform sampler2D colours;
uniform float opacity, pixel;
out vec4 colour;
float line(float distance, float slope, float width) {
  return slope > 0. ? clamp(width * pixel + .5 - abs(distance) / slope, 0., 1.) : 0.;
}
void main() {
  vec3 paint = texture(colours, vec2((vValue * 255. + .5) / 256., .5)).rgb;
  if (vValue < ${-2 * FARTHEST}.) paint = vec3(.2, .22, .27);
  vec3 ink = dot(paint, vec3(.3, .6, .1)) > .5 ? vec3(.03, .04, .07) : vec3(1);
  #ifdef CONTOURS
  float steps = 10. * vValue;
  float slope = length(vec2(dFdx(steps), dFdy(steps)));
  if (steps > .5 && steps < 9.5) paint = mix(paint, ink, .6 * line(steps - round(steps), slope, .45));
  #endif
  #ifdef INTERFACE
  paint = mix(paint, vec3(1), line(vLevel, length(vec2(dFdx(vLevel), dFdy(vLevel))), 1.));
  #endif
  #ifdef LIT
  vec3 normal = normalize(cross(dFdx(vSeen), dFdy(vSeen)));
  if (normal.z > 0.) normal = -normal;
  float facing = max(dot(normal, normalize(vec3(-.4, -.55, -.75))), 0.);
  paint = paint * (.45 + .58 * facing) + .07 * pow(facing, 24.);
  #endif
  #ifdef LINES
  paint = mix(vec3(1), vec3(0), smoothstep(.55, .8, dot(paint, vec3(.3, .6, .1))));
  #endif
  float inCorner = min(min(vRest.x, -vRest.y), vRest.z) + ${CUT_SLACK};
  #ifdef OUTSIDE
  if (inCorner > 0.) discard;
  #endif
  #ifdef SECTION
  if (inCorner < 0.) discard;
  #endif
  colour = vec4(paint, 1) * opacity;
}`;
