#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/IOSystem.hpp>
#include <assimp/Importer.hpp>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "gls/src/ompl/ffi.rs.h"

namespace gls::tool
{
namespace
{
/// Keeps a mesh from pulling in other files, such as material libraries.
class NoFiles : public Assimp::IOSystem
{
public:
    bool Exists(const char * /*file*/) const override { return false; }

    [[nodiscard]] char getOsSeparator() const override { return '/'; }

    Assimp::IOStream *Open(const char * /*file*/, const char * /*mode*/) override
    {
        return nullptr;
    }

    void Close(Assimp::IOStream * /*stream*/) override {}
};

void append(Soup &soup, const aiMesh &mesh, const aiMatrix4x4 &transform)
{
    constexpr std::size_t most = 10'000'000;
    const auto first = static_cast<std::uint32_t>(soup.coordinates.size() / 3);
    if (std::size_t{first} + mesh.mNumVertices > most ||
        soup.corners.size() / 3 + mesh.mNumFaces > most)
        throw std::length_error("it is past the limit of ten million vertices or triangles");
    for (const auto &local : rust::Slice<const aiVector3D>(mesh.mVertices, mesh.mNumVertices))
    {
        const aiVector3D vertex = transform * local;
        for (const double coordinate : {vertex.x, vertex.y, vertex.z})
            soup.coordinates.push_back(coordinate);
    }
    for (const auto &face : rust::Slice<const aiFace>(mesh.mFaces, mesh.mNumFaces))
        if (face.mNumIndices == 3)
            for (const auto corner : rust::Slice<const unsigned>(face.mIndices, 3))
                soup.corners.push_back(first + corner);
}
} // namespace

Soup readMesh(rust::Slice<const std::uint8_t> bytes, rust::Str extension, bool convertUpAxis)
{
    // These steps decide which vertices merge, and so where the centre of a robot lies.
    constexpr unsigned steps = aiProcess_GenNormals | aiProcess_Triangulate |
                               aiProcess_JoinIdenticalVertices | aiProcess_SortByPType |
                               aiProcess_OptimizeGraph;
    Assimp::Importer importer;
    importer.SetIOHandler(std::make_unique<NoFiles>().release());
    importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, !convertUpAxis);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    const aiScene *scene = importer.ReadFileFromMemory(bytes.data(), bytes.size(), steps,
                                                       std::string(extension).c_str());
    if (scene == nullptr || scene->mRootNode == nullptr)
        throw std::runtime_error(importer.GetErrorString());

    Soup soup;
    const rust::Slice<aiMesh *const> meshes(scene->mMeshes, scene->mNumMeshes);
    std::vector<std::pair<const aiNode *, aiMatrix4x4>> pending{{scene->mRootNode, {}}};
    while (!pending.empty())
    {
        const auto [node, above] = pending.back();
        pending.pop_back();
        const aiMatrix4x4 transform = above * node->mTransformation;
        for (const auto index : rust::Slice<const unsigned>(node->mMeshes, node->mNumMeshes))
            append(soup, *meshes.at(index), transform);
        for (const auto *child : rust::Slice<aiNode *const>(node->mChildren, node->mNumChildren))
            pending.emplace_back(child, transform);
    }
    return soup;
}
} // namespace gls::tool
