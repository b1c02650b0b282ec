// Texture look-ups. GLSL 4.60, 8.9.

#include "format/base/error.h"
#include "replayer/software/shader/glsl/spirv.h"
#include "replayer/software/shader/glsl/translate/operations.h"

namespace glreel::software::shader::glsl {
namespace {

bool is_projective(uint32_t opcode) {
  return opcode >= SpvOpImageSampleProjImplicitLod && opcode <= SpvOpImageSampleProjDrefExplicitLod;
}

bool is_shadow_sample(uint32_t opcode) {
  return opcode == SpvOpImageSampleDrefImplicitLod || opcode == SpvOpImageSampleDrefExplicitLod ||
         opcode == SpvOpImageSampleProjDrefImplicitLod ||
         opcode == SpvOpImageSampleProjDrefExplicitLod;
}

// The layer included.
uint32_t coordinate_count(TextureKind kind) {
  switch (kind) {
    case TextureKind::k1D:
    case TextureKind::kBuffer: return 1;
    case TextureKind::k3D:
    case TextureKind::kCube:
    case TextureKind::k2DArray:
    case TextureKind::k2DMultisampleArray: return 3;
    case TextureKind::kCubeArray: return 4;
    default: return 2;
  }
}

template <size_t kSize>
void assign(std::array<Value, kSize>& to, const Values& from, size_t count = kSize) {
  std::copy_n(from.begin(), std::min(from.size(), count), to.begin());
}

// One instruction's look-up, of whichever sampler it turns out to be.
class Sampling {
 public:
  Sampling(const Translation& translation, Results& results, const Operation& op)
      : b_(translation.builder),
        code_(translation.code),
        results_(results),
        op_(op),
        sampler_(results.pointer(op[2])) {
    lookup_.kind = sampler_.type->sampler.kind;
    if (op.opcode == SpvOpImageQueryLod) throw Error("textureQueryLod");
    if (op.opcode == SpvOpImageQuerySamples) throw Error("textureSamples");
    if (op.opcode >= SpvOpImageQuerySizeLod) {
      lookup_.mode = LookupMode::kSize;
      if (op.opcode == SpvOpImageQuerySizeLod) lookup_.lod = results.scalar(op[3]);
    } else {
      read_optional_operands(read_coordinates());
    }
  }

  // All four components, or with `one_result` the shadow comparison in the first.
  Values run(bool one_result) {
    Values values;
    for (const uint32_t choice : sampler_.offset.choices()) {
      lookup_.texture = texture_index(sampler_.storage->program_word() + sampler_.word + choice);
      Vec4 texel = gather_offsets_.empty() ? b_.texture(lookup_) : gather_apart();
      if (one_result) texel[0] = b_.select(alpha_flag(), texel[3], texel[0]);
      if (values.empty()) values.assign(texel.begin(), texel.end());
      if (choice == 0) continue;
      const Value chosen = b_.op(Op::kIEq, sampler_.offset.words, b_.bits(choice));
      for (size_t i = 0; i < 4; ++i) values[i] = b_.select(chosen, texel[i], values[i]);
    }
    return values;
  }

 private:
  // Gives the position of the optional operands.
  size_t read_coordinates() {
    const uint32_t opcode = op_.opcode;
    const Values coordinates = results_.values(op_[3]);
    const uint32_t count = coordinate_count(lookup_.kind);
    assign(lookup_.coordinates, coordinates, count);
    size_t next = 4;
    if (is_shadow_sample(opcode) || opcode == SpvOpImageDrefGather) {
      lookup_.reference = results_.scalar(op_[next++]);
    }
    if (opcode == SpvOpImageGather) {
      lookup_.component = b_.known(results_.scalar(op_[next++])).value_or(0) & 3;
    }
    if (opcode == SpvOpImageGather || opcode == SpvOpImageDrefGather) {
      lookup_.mode = LookupMode::kGather;
    }
    if (opcode == SpvOpImageFetch) lookup_.mode = LookupMode::kFetch;
    if (is_projective(opcode)) {
      // glslang has moved q to just after the coordinates.
      const Value scale = b_.div(b_.constant(1), coordinates.at(count));
      for (uint32_t i = 0; i < count; ++i) lookup_.coordinates[i] = b_.mul(coordinates[i], scale);
      if (lookup_.reference) lookup_.reference = b_.mul(lookup_.reference, scale);
    }
    return next;
  }

  // A mask says which are there; they follow in the order of its bits.
  void read_optional_operands(size_t at) {
    const uint32_t mask = op_[at++];
    const auto next = [&] { return results_.values(op_[at++]); };
    if ((mask & SpvImageOperandsBiasMask) != 0) lookup_.lod = next()[0];
    if ((mask & SpvImageOperandsLodMask) != 0) {
      lookup_.lod = next()[0];
      if (lookup_.mode == LookupMode::kSample) lookup_.mode = LookupMode::kLod;
    }
    if ((mask & SpvImageOperandsGradMask) != 0) {
      lookup_.mode = LookupMode::kGradient;
      assign(lookup_.ddx, next());
      assign(lookup_.ddy, next());
    }
    if ((mask & (SpvImageOperandsConstOffsetMask | SpvImageOperandsOffsetMask)) != 0) {
      assign(lookup_.offset, next());
    }
    if ((mask & SpvImageOperandsConstOffsetsMask) != 0) gather_offsets_ = next();
    if ((mask & SpvImageOperandsSampleMask) != 0) lookup_.lod = next()[0];
    if ((mask & SpvImageOperandsMinLodMask) != 0) throw Error("textureClampARB");
  }

  // textureGatherOffsets: each result is the texel at (i0, j0), which a gather gives last.
  Vec4 gather_apart() {
    Vec4 texel;
    for (size_t i = 0; i < 4; ++i) {
      lookup_.offset = {gather_offsets_.at(2 * i), gather_offsets_.at(2 * i + 1)};
      texel[i] = b_.texture(lookup_)[3];
    }
    return texel;
  }

  uint8_t texture_index(uint32_t unit_at) {
    std::vector<StageCode::Texture>& textures = code_.textures;
    const size_t index =
        std::ranges::find(textures, unit_at, &StageCode::Texture::unit_at) - textures.begin();
    if (index == kMaxTextures) throw Error("more than 32 samplers in one shader");
    if (index == textures.size()) textures.push_back({unit_at, sampler_.type->sampler});
    return static_cast<uint8_t>(index);
  }

  Value alpha_flag() {
    std::optional<uint32_t>& at = code_.textures[lookup_.texture].alpha_flag_at;
    if (!at) {
      at = static_cast<uint32_t>(code_.words.size());
      code_.words.push_back(0);
    }
    return b_.uniform(*at);
  }

  Builder& b_;
  StageCode& code_;
  Results& results_;
  const Operation& op_;
  const Pointer sampler_;
  Lookup lookup_;
  Values gather_offsets_;
};

}  // namespace

Values texture_operation(const Translation& translation, Results& results, const Operation& op) {
  Values values = Sampling(translation, results, op).run(is_shadow_sample(op.opcode));
  if (op.opcode == SpvOpImageQueryLevels) return {values[3]};
  values.resize(translation.module.type(op[0]).words);
  return values;
}

Values old_shadow_result(const Translation& translation, Results& results, const Operation& op) {
  const Module& module = translation.module;
  if (!module.hints.old_shadow || op.operands.size() != 6 || op[2] != op[5]) return {};
  const Operation lookup = module.at(module.position(op[2]));
  if (!is_shadow_sample(lookup.opcode)) return {};
  // The first translation of the look-up is now dead code.
  return Sampling(translation, results, lookup).run(false);
}

}  // namespace glreel::software::shader::glsl
