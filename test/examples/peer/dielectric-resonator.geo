// examples/dielectric-resonator.yaml, in mm, graded towards the rims of the puck.
SetFactory("OpenCASCADE");
DefineConstant[h = 3];
Cylinder(1) = {0, 0, 0, 0, 0, 16, 13};
Cylinder(2) = {0, 0, 0, 0, 0, 5, 3};
Cylinder(3) = {0, 0, 5, 0, 0, 5, 6};
BooleanFragments{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
Physical Volume("support") = {2};
Physical Volume("puck") = {3};
Physical Volume("air") = {4};
Physical Surface("wall") = CombinedBoundary{Volume{:};};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * Min(0.15 + 0.2 * Sqrt((Sqrt(x^2 + y^2) - 6)^2 + (Abs(z - 7.5) - 2.5)^2), 0.45 + 0.3 * Max(0, Max(Sqrt(x^2 + y^2) - 6, Abs(z - 7.5) - 2.5)))", h);
Background Field = 1;
Mesh.MeshSizeMax = h;
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
