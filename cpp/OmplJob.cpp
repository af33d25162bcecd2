// The checks that OmplSpace gives to other threads.

#include "OmplSpace.hpp"

#include <algorithm>
#include <utility>

namespace ob = ompl::base;

namespace gls
{
/// It has its own copies of the states. The planner destroys it before the space.
class OmplSpace::Job final : public bridge::Job
{
public:
    Job(const OmplSpace &space, const ob::State &from, const ob::State &to, bridge::Check check,
        rust::Slice<const double> fractions)
        : space_(&space), check_(check), fractions_(fractions.begin(), fractions.end()),
          from_(check == bridge::Check::State ? nullptr : space.copy(&from)), to_(space.copy(&to))
    {
        handOver();
    }

    Job(const Job &) = delete;
    Job &operator=(const Job &) = delete;
    Job(Job &&) = delete;
    Job &operator=(Job &&) = delete;

    ~Job() override { takeOver(); }

private:
    bridge::Verdict judge() const noexcept override
    {
        try
        {
            return isFree() ? bridge::Verdict::Free : bridge::Verdict::Blocked;
        }
        catch (...)
        {
            const std::lock_guard lock(space_->exceptionMutex_);
            if (!space_->exception_)
                space_->exception_ = std::current_exception();
        }
        return bridge::Verdict::Thrown;
    }

    bool isFree() const
    {
        const ob::SpaceInformation &si = *space_->si_;
        const BatchValidator *batched = space_->batchValidator();
        if (check_ == bridge::Check::State)
            return space_->isInBounds(*to_) && si.isValid(to_.get());
        if (check_ == bridge::Check::Proof)
            return batched != nullptr && batched->prove(from_.get(), to_.get());
        if (check_ == bridge::Check::Motion && !si.checkMotion(from_.get(), to_.get()))
            return false;
        if (fractions_.empty())
            return true;
        if (batched != nullptr && batched->batch() > 1)
            return batched->areValidBetween(from_.get(), to_.get(), fractions_.data(),
                                            fractions_.size());
        const OwnedState state = space_->allocate();
        return std::all_of(fractions_.begin(), fractions_.end(),
                           [&](double fraction)
                           {
                               space_->space_->interpolate(from_.get(), to_.get(), fraction,
                                                           state.get());
                               return si.isValid(state.get());
                           });
    }

    const OmplSpace *space_;
    bridge::Check check_;
    std::vector<double> fractions_;
    OwnedState from_;
    OwnedState to_;
};

std::unique_ptr<bridge::Job> OmplSpace::delegate(const ob::State &from, const ob::State &to,
                                                 bridge::Check check,
                                                 rust::Slice<const double> fractions) const
{
    return std::make_unique<Job>(*this, from, to, check, fractions);
}

std::exception_ptr OmplSpace::takeException()
{
    const std::lock_guard lock(exceptionMutex_);
    return std::exchange(exception_, nullptr);
}
} // namespace gls
