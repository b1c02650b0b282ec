# A ring of towers that turns under a sun and a lamp, with shadows, glow, ambient occlusion and
# particles, which Godot moves by transform feedback.
extends Spatial

const TOWERS = 7
var ring = Spatial.new()


func add_mesh(parent, mesh, place, color):
	var instance = MeshInstance.new()
	instance.mesh = mesh
	instance.translation = place
	instance.material_override = SpatialMaterial.new()
	instance.material_override.albedo_color = color
	parent.add_child(instance)


func add_camera():
	var camera = Camera.new()
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	camera.environment.background_color = Color.lightblue
	camera.environment.glow_enabled = true
	camera.environment.ssao_enabled = true
	add_child(camera)
	camera.look_at_from_position(Vector3(0, 4, 6), Vector3.ZERO, Vector3.UP)


func add_light(light):
	light.shadow_enabled = true
	light.light_energy = 0.5
	add_child(light)
	light.look_at_from_position(Vector3(1, 3, 1), Vector3.ZERO, Vector3.UP)


func add_fountain():
	var fountain = Particles.new()
	fountain.process_material = ParticlesMaterial.new()
	fountain.process_material.direction = Vector3.UP
	fountain.process_material.initial_velocity = 6
	fountain.draw_pass_1 = PrismMesh.new()
	fountain.draw_pass_1.size = Vector3.ONE / 4
	add_child(fountain)


func _ready():
	var ground = PlaneMesh.new()
	ground.size = Vector2(9, 9)
	add_mesh(self, ground, Vector3.ZERO, Color.darkseagreen)
	add_child(ring)
	for i in TOWERS:
		var tower = CubeMesh.new()
		tower.size = Vector3(0.7, 1 + i / 2.0, 0.7)
		var place = Vector3(2.5, 0, 0).rotated(Vector3.UP, TAU * i / TOWERS)
		add_mesh(ring, tower, place, Color.from_hsv(float(i) / TOWERS, 0.8, 1))
	add_camera()
	add_light(DirectionalLight.new())
	add_light(OmniLight.new())
	add_fountain()


func _process(seconds):
	ring.rotate_y(seconds)
