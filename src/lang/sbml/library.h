/* libSBML, which only a run that reads SBML loads. */
#ifndef HZ_LANG_SBML_LIBRARY_H
#define HZ_LANG_SBML_LIBRARY_H

#include "base/loader.h"
#include "lang/sbml/network.h"

#include <sbml/SBMLTypes.h>

/* clang-format off */
#define HZ_SBML_FUNCTIONS(F) \
    F(readSBMLFromString) F(SBMLDocument_free) F(SBMLDocument_getModel) F(SBMLDocument_getLevel) \
    F(SBMLDocument_getNumErrors) F(SBMLDocument_getError) F(XMLError_getSeverity) F(XMLError_getLine) \
    F(XMLError_getCategory) F(XMLError_getErrorId) F(XMLError_getShortMessage) F(SBase_getLine) F(ListOf_get) \
    F(Model_getName) F(Model_getConversionFactor) F(Model_getListOfCompartments) \
    F(Model_getListOfSpecies) F(Model_getListOfParameters) F(Model_getListOfRules) \
    F(Model_getListOfReactions) F(Model_getListOfEvents) F(Model_getListOfConstraints) \
    F(Model_getListOfFunctionDefinitions) F(Model_getListOfInitialAssignments) \
    F(Model_getInitialAssignmentBySym) F(Model_getRuleByVar) \
    F(Compartment_getId) F(Compartment_isSetSize) F(Compartment_getSize) \
    F(Compartment_getSpatialDimensionsAsDouble) F(Species_getId) F(Species_getCompartment) \
    F(Species_isSetInitialAmount) F(Species_getInitialAmount) F(Species_getConstant) \
    F(Species_isSetInitialConcentration) F(Species_getInitialConcentration) \
    F(Species_getHasOnlySubstanceUnits) F(Species_getBoundaryCondition) \
    F(Species_getConversionFactor) F(Parameter_getId) F(Parameter_isSetValue) \
    F(Parameter_getValue) F(Rule_isAlgebraic) F(Rule_isRate) F(Rule_getVariable) F(Rule_getMath) \
    F(InitialAssignment_getSymbol) F(InitialAssignment_getMath) F(FunctionDefinition_getId) \
    F(FunctionDefinition_getNumArguments) F(FunctionDefinition_getArgument) \
    F(FunctionDefinition_getBody) F(Reaction_getId) F(Reaction_getFast) F(Reaction_getKineticLaw) \
    F(Reaction_getListOfReactants) F(Reaction_getListOfProducts) F(KineticLaw_getMath) \
    F(KineticLaw_getListOfParameters) F(KineticLaw_getListOfLocalParameters) \
    F(SpeciesReference_getId) F(SpeciesReference_getSpecies) F(SpeciesReference_getStoichiometry) \
    F(SpeciesReference_getDenominator) \
    F(SpeciesReference_getStoichiometryMath) F(StoichiometryMath_getMath) F(ASTNode_getType) \
    F(ASTNode_getNumChildren) F(ASTNode_getChild) F(ASTNode_getName) F(ASTNode_getValue) \
    F(ASTNode_getNumerator) F(ASTNode_getDenominator) F(ASTNode_getMantissa) F(ASTNode_getExponent)
/* clang-format on */

typedef struct {
    HZ_SBML_FUNCTIONS(HZ_POINTER_TO)
} hz_sbml_library;

/* What reading a formula needs. */
typedef struct {
    const hz_sbml_library *sbml;
    hz_network *network;
    hz_place place;     /* of the element in hand */
    hz_names locals;    /* a reaction's parameters, by their place among the quantities */
    hz_trees arguments; /* of the function in hand: each id, and then its name */
    bool in_function;
} hz_math_scope;

/* In math.c. NULL after a logged mistake. */
hz_tree hz_read_math(hz_math_scope *scope, const ASTNode_t *node);
hz_tree hz_read_number(const hz_math_scope *scope, double value);

#endif
