#ifndef GLS_EXPORT_HPP
#define GLS_EXPORT_HPP

/// Marks what libgls exports. All else in it is hidden.
#define GLS_EXPORT __attribute__((visibility("default")))

#endif
