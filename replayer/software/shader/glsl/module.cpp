#include "replayer/software/shader/glsl/module.h"

#include <cstring>
#include <map>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/spirv.h"

namespace glreel::software::shader::glsl {
namespace {

constexpr uint32_t kHeaderWords = 5;
constexpr uint32_t kIdBoundWord = 3;

std::string literal_name(std::span<const uint32_t> words) {
  const char* text = reinterpret_cast<const char*>(words.data());
  std::string_view name(text, strnlen(text, words.size_bytes()));
  if (name.starts_with(kEscapePrefix)) name.remove_prefix(kEscapePrefix.size());
  return std::string(name);
}

void qualify(Qualifiers& qualifiers, uint32_t decoration, uint32_t operand) {
  const int value = static_cast<int>(operand);
  switch (decoration) {
    case SpvDecorationLocation: qualifiers.location = value; break;
    case SpvDecorationComponent: qualifiers.component = value; break;
    case SpvDecorationIndex: qualifiers.index = value; break;
    case SpvDecorationBinding: qualifiers.binding = value; break;
    case SpvDecorationOffset: qualifiers.offset = value; break;
    case SpvDecorationXfbBuffer: qualifiers.xfb_buffer = value; break;
    case SpvDecorationXfbStride: qualifiers.xfb_stride = value; break;
    case SpvDecorationFlat: qualifiers.interpolation = Interpolation::kFlat; break;
    case SpvDecorationNoPerspective:
      qualifiers.interpolation = Interpolation::kNoPerspective;
      break;
    case SpvDecorationCentroid: qualifiers.centroid = true; break;
    case SpvDecorationRowMajor: qualifiers.row_major = true; break;
    default: break;
  }
}

TextureKind image_kind(uint32_t dimensions, bool arrayed, bool multisampled) {
  if (multisampled) return arrayed ? TextureKind::k2DMultisampleArray : TextureKind::k2DMultisample;
  switch (dimensions) {
    case SpvDim1D: return arrayed ? TextureKind::k1DArray : TextureKind::k1D;
    case SpvDim3D: return TextureKind::k3D;
    case SpvDimCube: return arrayed ? TextureKind::kCubeArray : TextureKind::kCube;
    case SpvDimRect: return TextureKind::kRectangle;
    case SpvDimBuffer: return TextureKind::kBuffer;
    default: return arrayed ? TextureKind::k2DArray : TextureKind::k2D;
  }
}

uint32_t checked_words(uint64_t words) {
  if (words > kMaxVariableWords) throw Error("a shader has a variable of over 1 MiB");
  return static_cast<uint32_t>(words);
}

}  // namespace

// SPIR-V declares everything before its use, names and decorations first, so one pass is enough.
class ModuleReader {
 public:
  explicit ModuleReader(Module& module) : module_(module), roots_(module.id_count()) {}

  void read() {
    for (uint32_t at = kHeaderWords; at < module_.words_.size(); at += module_.at(at).size()) {
      const Operation op = module_.at(at);
      bool has_id = false;
      bool has_type = false;
      SpvHasResultAndType(static_cast<SpvOp>(op.opcode), &has_id, &has_type);
      if (has_id) module_.positions_[op[has_type ? 1 : 0]] = at;
      if (has_type) module_.types_[op[1]] = module_.types_[op[0]];
      if (op.opcode >= SpvOpTypeVoid && op.opcode <= SpvOpTypeFunction) {
        read_type(op);
      } else {
        read_declaration(op);
        note_use(op);
      }
    }
    for (Declaration& variable : module_.declarations_) {
      if (variable.storage == StorageKind::kLocal && variable.writes > 1) variable.constant = 0;
    }
  }

 private:
  struct Annotations {
    std::string name;
    Qualifiers qualifiers;
    std::map<uint32_t, Type::Member> members;
    bool block = false;
    bool std140 = true;
  };

  void read_declaration(const Operation& op) {
    auto& constants = module_.constants_;
    switch (op.opcode) {
      case SpvOpCapability: read_capability(op[0]); break;
      case SpvOpEntryPoint: module_.main = op[1]; break;
      case SpvOpExecutionMode: read_mode(op[1], op[2]); break;
      case SpvOpExtInstImport:
        if (literal_name(op.operands.subspan(1)) == "GLSL.std.450") {
          module_.standard_functions = op[0];
        }
        break;
      case SpvOpName: notes_[op[0]].name = literal_name(op.operands.subspan(1)); break;
      case SpvOpMemberName:
        notes_[op[0]].members[op[1]].name = literal_name(op.operands.subspan(2));
        break;
      case SpvOpDecorate:
        qualify(notes_[op[0]].qualifiers, op[1], op[2]);
        notes_[op[0]].std140 &=
            op[1] != SpvDecorationGLSLShared && op[1] != SpvDecorationGLSLPacked;
        notes_[op[0]].block |= op[1] == SpvDecorationBlock;
        break;
      case SpvOpMemberDecorate:
        qualify(notes_[op[0]].members[op[1]].qualifiers, op[2], op[3]);
        break;
      case SpvOpConstant: constants[op[1]] = {op[2]}; break;
      case SpvOpConstantTrue: constants[op[1]] = {~0U}; break;
      case SpvOpConstantFalse:
      case SpvOpConstantNull:
      case SpvOpUndef: constants[op[1]].resize(module_.type(op[0]).words); break;
      case SpvOpConstantComposite: {
        std::vector<uint32_t>& words = constants[op[1]];
        for (const Id part : op.operands.subspan(2)) {
          words.insert(words.end(), constants[part].begin(), constants[part].end());
        }
        words.resize(module_.type(op[0]).words);
        break;
      }
      case SpvOpVariable: read_variable(op); break;
      default: break;
    }
  }

  void read_capability(uint32_t capability) {
    if (capability == SpvCapabilityFloat64) module_.unsupported = "doubles in shaders";
    if (capability == SpvCapabilityInt64) module_.unsupported = "64-bit integers in shaders";
    if (capability == SpvCapabilityFloat16 || capability == SpvCapabilityInt16 ||
        capability == SpvCapabilityInt8) {
      module_.unsupported = "8-bit and 16-bit types in shaders";
    }
    if (capability == SpvCapabilitySampleRateShading) module_.unsupported = "per-sample shading";
  }

  void read_mode(uint32_t mode, uint32_t operand) {
    GeometryInput& input = module_.geometry_input;
    Layout& layout = module_.layout;
    switch (mode) {
      case SpvExecutionModeInvocations: layout.invocations = operand; break;
      case SpvExecutionModeOutputVertices: layout.max_vertices = operand; break;
      case SpvExecutionModeEarlyFragmentTests: layout.early_tests = true; break;
      case SpvExecutionModeOriginUpperLeft: module_.origin_upper_left = true; break;
      case SpvExecutionModePixelCenterInteger: module_.pixel_center_integer = true; break;
      case SpvExecutionModeXfb: module_.declares_feedback = true; break;
      case SpvExecutionModeInputLines: input = GeometryInput::kLines; break;
      case SpvExecutionModeTriangles: input = GeometryInput::kTriangles; break;
      case SpvExecutionModeInputLinesAdjacency: input = GeometryInput::kLinesAdjacency; break;
      case SpvExecutionModeInputTrianglesAdjacency:
        input = GeometryInput::kTrianglesAdjacency;
        break;
      case SpvExecutionModeOutputLineStrip:
        layout.geometry_output = GeometryOutput::kLineStrip;
        break;
      case SpvExecutionModeOutputTriangleStrip:
        layout.geometry_output = GeometryOutput::kTriangleStrip;
        break;
      default: break;
    }
  }

  void read_type(const Operation& op) {
    if (op.opcode == SpvOpTypePointer || op.opcode == SpvOpTypeSampledImage) {
      module_.types_[op[0]] = module_.types_[op[op.opcode == SpvOpTypePointer ? 2 : 1]];
      return;
    }
    Type& type = module_.own_types_.emplace_back();
    module_.types_[op[0]] = &type;
    switch (op.opcode) {
      case SpvOpTypeVoid: type.words = 0; break;
      case SpvOpTypeBool: type.scalar = Scalar::kBool; break;
      case SpvOpTypeInt:
        if (op[1] == 32) type.scalar = op[2] != 0 ? Scalar::kInt : Scalar::kUint;
        break;
      case SpvOpTypeFloat:
        if (op[1] == 32) type.scalar = Scalar::kFloat;
        break;
      case SpvOpTypeVector: repeat(type, Type::Kind::kVector, op[1], op[2]); break;
      case SpvOpTypeMatrix: repeat(type, Type::Kind::kMatrix, op[1], op[2]); break;
      case SpvOpTypeRuntimeArray: repeat(type, Type::Kind::kArray, op[1], 1); break;
      case SpvOpTypeArray: {
        const std::vector<uint32_t>* length = module_.constant(op[2]);
        repeat(type, Type::Kind::kArray, op[1], length ? std::max(length->front(), 1U) : 1);
        break;
      }
      case SpvOpTypeImage:
        if (op[6] == 1) type.scalar = Scalar::kSampler;  // 2 is an image for loads and stores.
        type.sampler = {image_kind(op[2], op[4] != 0, op[5] != 0), module_.type(op[1]).scalar,
                        op[3] == 1};
        break;
      case SpvOpTypeStruct: read_struct(op, type); break;
      default: break;
    }
  }

  void repeat(Type& type, Type::Kind kind, Id element, uint32_t count) const {
    type.kind = kind;
    type.element = &module_.type(element);
    type.scalar = type.element->scalar;
    type.sampler = type.element->sampler;
    type.count = count;
    type.words = checked_words(uint64_t{count} * type.element->words);
  }

  void read_struct(const Operation& op, Type& type) {
    Annotations& notes = notes_[op[0]];
    type.kind = Type::Kind::kStruct;
    type.name = notes.name;
    type.is_block = notes.block;
    type.is_std140 = notes.std140;
    type.words = 0;
    for (const Id member_type : op.operands.subspan(1)) {
      Type::Member member = notes.members[type.members.size()];
      member.type = &module_.type(member_type);
      member.first_word = type.words;
      type.words = checked_words(uint64_t{type.words} + member.type->words);
      type.members.push_back(std::move(member));
    }
  }

  void read_variable(const Operation& op) {
    Declaration& variable = module_.declarations_.emplace_back();
    module_.variables_[op[1]] = roots_[op[1]] = &variable;
    variable.name = notes_[op[1]].name;
    variable.qualifiers = notes_[op[1]].qualifiers;
    variable.type = &module_.type(op[0]);
    variable.constant = op[3];
    variable.writes = op[3] != 0 ? 1 : 0;
    switch (op[2]) {
      case SpvStorageClassFunction:
      case SpvStorageClassPrivate: variable.storage = StorageKind::kLocal; break;
      case SpvStorageClassAtomicCounter: variable.storage = StorageKind::kCounter; break;
      case SpvStorageClassInput: variable.storage = StorageKind::kInput; break;
      case SpvStorageClassOutput: variable.storage = StorageKind::kOutput; break;
      case SpvStorageClassUniformConstant: variable.storage = StorageKind::kUniform; break;
      default:
        variable.storage = op[2] == SpvStorageClassUniform && variable.type->innermost().is_block
                               ? StorageKind::kUniformBlock
                               : StorageKind::kOther;
    }
  }

  // Follows pointers back to their variables, to see which are used and how often written.
  void note_use(const Operation& op) {
    switch (op.opcode) {
      case SpvOpAccessChain: roots_[op[1]] = use(op[2], 0); break;
      case SpvOpLoad: use(op[2], 0); break;
      case SpvOpStore: {
        const bool whole_constant = module_.variable(op[0]) && module_.constant(op[1]);
        Declaration* variable = use(op[0], whole_constant ? 1 : 2);
        if (whole_constant && variable->storage == StorageKind::kLocal) variable->constant = op[1];
        break;
      }
      case SpvOpFunctionCall:
        for (const Id argument : op.operands.subspan(3)) use(argument, 2);
        break;
      case SpvOpExtInst:
        for (const Id argument : op.operands.subspan(4)) use(argument, 2);
        break;
      default: break;
    }
  }

  Declaration* use(Id pointer, uint32_t writes) {
    Declaration* variable = roots_[pointer];
    if (variable == nullptr) return nullptr;
    variable->used = true;
    variable->writes += writes;
    return variable;
  }

  Module& module_;
  std::unordered_map<Id, Annotations> notes_;
  std::vector<Declaration*> roots_;
};

std::string_view kind_name(ShaderKind kind) {
  constexpr std::string_view kNames[kShaderKinds] = {
      "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment",
      "compute"};
  return kNames[static_cast<size_t>(kind)];
}

Module::Module(ShaderKind kind, std::vector<uint32_t> words, const SourceHints& hints)
    : kind(kind),
      hints(hints),
      words_(std::move(words)),
      positions_(words_.at(kIdBoundWord)),
      types_(positions_.size()) {
  ModuleReader(*this).read();
  if (kind == ShaderKind::kCompute) unsupported = "compute shaders";
  if (kind == ShaderKind::kTessControl || kind == ShaderKind::kTessEvaluation) {
    unsupported = "tessellation shaders";
  }
}

Operation Module::at(uint32_t position) const {
  const uint32_t first = words_[position];
  return {first & SpvOpCodeMask,
          std::span(words_).subspan(position + 1, (first >> SpvWordCountShift) - 1)};
}

const std::vector<uint32_t>* Module::constant(Id id) const {
  const auto found = constants_.find(id);
  return found == constants_.end() ? nullptr : &found->second;
}

const Declaration* Module::variable(Id id) const {
  const auto found = variables_.find(id);
  return found == variables_.end() ? nullptr : found->second;
}

std::vector<const Declaration*> Module::variables(StorageKind storage) const {
  std::vector<const Declaration*> found;
  for (const Declaration& variable : declarations_) {
    if (variable.storage == storage) found.push_back(&variable);
  }
  return found;
}

bool Module::uses(StorageKind storage, std::string_view name) const {
  for (const Declaration& variable : declarations_) {
    if (variable.storage == storage && variable.used && variable.name == name) return true;
  }
  return false;
}

}  // namespace glreel::software::shader::glsl
